// The trial of each hour's own intact basis, for all hours of a group. Included once for each instruction
// set.
//
// With B, y and A as in dual_simplex.hpp, let b be what the pinned offers leave of the binding rows' room.
// The basic variables then move by x = B^-1 b, and the duals stay as they are.
//
// An opened line k borders B with its own row h and the column a of its transaction z:
//
//     | B  a | | x |   |  b  |      rho = h B^-1,   z = (b_k - rho b) / (1 - rho a),
//     | h  1 | | z | = | b_k |      x = B^-1 (b - a z).
//
// Its dual is w = -y a / (1 - rho a), the others become y - w rho, and offer j's price changes by
// w (A_kj - h B^-1 A_j). The basis is still optimal if no dual changes sign, no nonbasic offer's price
// reaches one at which it would move, and no basic offer or line passes a limit.
//
// A dispatch that costs less than the intact hour need only be feasible: the optimum is cheaper still, so the
// contingency has no consequence.

#if defined(GRIDRISK_INTACT_BASIS_TRIAL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef GRIDRISK_INTACT_BASIS_TRIAL_HPP
#undef GRIDRISK_INTACT_BASIS_TRIAL_HPP
#else
#define GRIDRISK_INTACT_BASIS_TRIAL_HPP
#endif

#include "gridrisk/dispatch/lane_trial.hpp"

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gridrisk::HWY_NAMESPACE {

class IntactBasisTrial : LaneRedispatch {
public:
    /// The contingency opens at most one line beyond the planned ones.
    HWY_INLINE IntactBasisTrial(GroupTrial& trial, int group_index)
        : LaneRedispatch(trial, trial.groups.flows(), group_index),
          planned_(trial.contingency->planned_transactions),
          bases_(trial.groups.intact_bases(group_index, trial.opened.transactions().first(planned_))),
          row_count_(static_cast<int>(bases_.rows().size())),
          slot_count_(static_cast<int>(bases_.slots().size())),
          b_(trial.scratch(3 * row_count_ + 2 * slot_count_ + 1)), rho_(b_ + row_count_),
          y_(rho_ + row_count_), x_(y_ + row_count_), h_(x_ + slot_count_), w_(h_[slot_count_]) {}

    HWY_INLINE LaneSet settled_lanes(LaneSet lanes) {
        lanes &= bases_.lanes();
        for (const int offer : work.contingency->pinned_offers) {
            lanes &= ~bases_.lanes_with_basic(offer);
        }
        move_pinned_offers();
        for (int place = 0; const IntactBases::Row& binding : bases_.rows()) {
            (Wide(binding.room_mw) - with_moves(0.0, binding.row)).store(b_[place++]);
        }
        if (opens_line()) {
            lanes &= border(work.opened.transactions().back());
        }
        lanes = move_basic_variables(lanes);
        work.harmless = (Wide(bases_.saving()) > Wide(work.pinned_cost) + work.added_cost).lanes();
        if (const LaneSet costly = lanes & ~work.harmless; costly != 0 && opens_line()) {
            lanes = (lanes & work.harmless) | with_no_entering_offer(costly & with_duals_of_right_sign(),
                                                                     work.opened.transactions().back().line);
        }
        if (lanes != 0) {
            lanes = within_limits(work.simplex.unscreened_rows(), lanes);
        }
        if (lanes != 0) {
            const std::span<const int> lines = suspects_by_size(lanes);
            lanes = within_limits(
                std::ssize(lines) > row_count_ + few_lines ? suspects_by_site(lanes) : lines, lanes);
        }
        if ((lanes & ~work.harmless) != 0) {
            find_driving_lines();
        }
        return lanes;
    }

private:
    /// So many lines that the screen suspects, beyond the binding ones, are quicker to check than to screen
    /// again.
    static constexpr int few_lines = 6;
    /// A lane that is undecided after so many entering candidates is left to the simplex.
    static constexpr int most_candidates = 128;

    HWY_INLINE bool opens_line() const { return transactions > planned_; }

    HWY_INLINE static Wide dot(const Lanes* left, const Lanes* right, int count) {
        Wide sum = 0.0;
        for (int at = 0; at < count; ++at) {
            sum = sum + Wide(left[at]) * right[at];
        }
        return sum;
    }

    HWY_INLINE static Wide gather(const double* by_site, const std::array<int, group_size>& offer) {
        Lanes values;
        for (int lane = 0; lane < group_size; ++lane) {
            values[lane] = by_site[offer[lane]];
        }
        return values;
    }

    /// Finds z, w and the duals, and takes a z from b. Returns the lanes in which the pivot is sound.
    HWY_INLINE LaneSet border(const CancellingTransaction& transaction) {
        bases_.gather_factors(transaction.line, h_);
        double* a = work.transaction_shares.data();
        Wide pivot = 1.0;
        Wide left_mw = Wide(0.0) - with_moves(start_flow(transaction.line), transaction.line);
        Wide dual_of_a = 0.0;
        for (int place = 0; place < row_count_; ++place) {
            const IntactBases::Row& binding = bases_.rows()[place];
            Wide rho = 0.0;
            for (int slot = 0; slot < slot_count_; ++slot) {
                rho = rho + Wide(h_[slot]) * bases_.inverse(slot)[place];
            }
            rho.store(rho_[place]);
            a[place] = rows.share(transaction, binding.row);
            pivot = pivot - rho * a[place];
            left_mw = left_mw - rho * b_[place];
            dual_of_a = dual_of_a + Wide(binding.dual) * a[place];
        }
        const WideTest sound = abs(pivot) > least_starting_pivot;
        const Wide scale = Wide(1.0) / choose(sound, pivot, 1.0);
        const Wide z = left_mw * scale;
        const Wide w = (Wide(0.0) - dual_of_a) * scale;
        z.store(work.terms_mw[planned_]);
        w.store(w_);
        for (int place = 0; place < row_count_; ++place) {
            (Wide(b_[place]) - z * a[place]).store(b_[place]);
            (Wide(bases_.rows()[place].dual) - w * rho_[place]).store(y_[place]);
        }
        return sound.lanes();
    }

    HWY_INLINE LaneSet with_duals_of_right_sign() const {
        Wide wrong_by = 0.0;
        for (int place = 0; place < row_count_; ++place) {
            wrong_by = max(wrong_by, Wide(y_[place]) * bases_.rows()[place].side);
        }
        return ~(wrong_by > dual_tolerance).lanes();
    }

    /// Returns the lanes in which all stay within their segments.
    HWY_INLINE LaneSet move_basic_variables(LaneSet lanes) {
        for (int slot = 0; slot < planned_; ++slot) {
            dot(bases_.inverse(slot), b_, row_count_).store(x_[slot]);
            work.terms_mw[slot] = x_[slot];
        }
        Wide cost = bases_.cost_offset();
        Wide lost_mw = 0.0;
        for (int slot = planned_; slot < slot_count_ && lanes != 0; ++slot) {
            const IntactBases::Slot& basic = bases_.slots()[slot];
            const Wide x = dot(bases_.inverse(slot), b_, row_count_);
            x.store(x_[slot]);
            lanes &= (Wide(flow_tolerance_mw) > max(Wide(basic.low_mw) - x, x - basic.high_mw)).lanes();
            cost = cost + x * basic.slope;
            lost_mw = lost_mw + x * basic.sheds;
        }
        cost.store(work.added_cost);
        lost_mw.store(work.added_load_lost_mw);
        return lanes;
    }

    /// A bound on the change of any offer's price. An offer with a larger reduced cost cannot enter.
    HWY_INLINE Wide widest_price_change(int line) const {
        const PtdfSpread& own = rows.spread(line);
        Wide centre = own.centre;
        Wide frequent_radius = own.frequent_radius;
        Wide rare_radius = own.rare_radius;
        for (int place = 0; place < row_count_; ++place) {
            const PtdfSpread& spread = rows.spread(bases_.rows()[place].row);
            centre = centre - Wide(rho_[place]) * spread.centre;
            frequent_radius = frequent_radius + abs(rho_[place]) * spread.frequent_radius;
            rare_radius = rare_radius + abs(rho_[place]) * spread.rare_radius;
        }
        const Wide at_frequent = abs(w_) * (abs(centre) + frequent_radius);
        const Wide at_rare = abs(w_) * (abs(centre) + rare_radius);
        return choose(at_rare > bases_.least_rare_reduced_cost(), max(at_frequent, at_rare), at_frequent);
    }

    /// Those of `lanes` in which no nonbasic offer would move at the new prices.
    HWY_INLINE LaneSet with_no_entering_offer(LaneSet lanes, int line) {
        bases_.candidate(0);
        const Wide widest = widest_price_change(line);
        const double* own_factors = rows.factors(line);
        lanes &= (Wide(bases_.candidate_range()) > widest).lanes();
        LaneSet in_doubt = lanes;
        for (int rank = 0; rank < most_candidates; ++rank) {
            const IntactBases::EnteringCandidate& candidate = bases_.candidate(rank);
            in_doubt &= lanes & (widest > candidate.reduced_cost).lanes();
            if (in_doubt == 0) {
                break;
            }
            const Wide change =
                (gather(own_factors, candidate.offer) - dot(h_, candidate.displaces.data(), slot_count_)) *
                w_;
            lanes &= ~(max(Wide(candidate.fall) - change, change - candidate.rise) > 0.0).lanes();
        }
        return lanes & ~in_doubt;
    }

    HWY_INLINE std::span<const int> suspects_by_size(LaneSet lanes) const {
        Wide moved_mw = 0.0;
        Wide rare_mw = 0.0;
        for (int move = 0; move < moves; ++move) {
            const Wide size_mw = abs(work.terms_mw[transactions + move]);
            moved_mw = moved_mw + size_mw;
            rare_mw = work.sites[move] < offers.frequent() ? rare_mw : rare_mw + size_mw;
        }
        for (int slot = planned_; slot < slot_count_; ++slot) {
            moved_mw = moved_mw + abs(x_[slot]);
            rare_mw = rare_mw + abs(x_[slot]) * bases_.slots()[slot].is_rare;
        }
        const WideTest wanted(lanes);
        enclose_terms(transactions, lanes);
        return flows.screen().suspects_in_group(
            group, std::span(work.centre_mw).first(transactions), work.radius_mw.data(),
            {choose(wanted, moved_mw - rare_mw, 0.0).greatest(), choose(wanted, rare_mw, 0.0).greatest()});
    }

    /// A tighter screen, which costs a term for each offer that is basic in any lane.
    HWY_INLINE std::span<const int> suspects_by_site(LaneSet lanes) {
        const int pinned = moves;
        for (const IntactBases::BasicOffer& entry : bases_.basic_offers()) {
            if ((entry.lanes & lanes) != 0) {
                if (moves == pinned || work.sites[moves - 1] != entry.offer) {
                    add_move(entry.offer, 0.0);
                }
                Lanes& move_mw = work.terms_mw[transactions + moves - 1];
                choose(WideTest(entry.lanes), x_[entry.slot], move_mw).store(move_mw);
            }
        }
        const std::span<const int> lines = suspects(lanes);
        moves = pinned;
        return lines;
    }

    HWY_INLINE LaneSet within_limits(std::span<const int> checked, LaneSet lanes) {
        for (const int row : checked) {
            // A line that the contingency blocks is no longer at the limit at which the basis holds it.
            if ((lanes & ~bases_.lanes_with_binding(row)) != 0 ||
                work.simplex.limit_mw(row) != work.model.emergency_limit_mw[row]) {
                const Wide flow = start_flow(row) + dot(bases_.factors(row), x_, slot_count_);
                lanes &= ~beyond_limit(
                    row, with_transactions(with_moves(flow, row), row, work.terms_mw, planned_));
            }
        }
        return lanes;
    }

    HWY_INLINE void find_driving_lines() const {
        cancel_opened_flows(work.cancelling_mw);
        DrivingLines driving;
        for (int place = 0; place < row_count_; ++place) {
            const IntactBases::Row& binding = bases_.rows()[place];
            const Wide added_mw = with_transactions(0.0, binding.row, work.cancelling_mw);
            driving.consider(binding.row, Wide(opens_line() ? y_[place] : binding.dual) * binding.side,
                             (added_mw - binding.room_mw) * binding.side);
        }
        driving.lines().store(work.driving_line);
    }

    int planned_;
    IntactBases& bases_;
    int row_count_;
    int slot_count_;
    Lanes* b_; ///< By row, as are the next two.
    Lanes* rho_;
    Lanes* y_;
    Lanes* x_; ///< By slot, as is the next.
    Lanes* h_;
    Lanes& w_;
};

} // namespace gridrisk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
