// What all trials of a group have in common. Included once for each instruction set, like lane_math.hpp.

#if defined(GRIDRISK_LANE_TRIAL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef GRIDRISK_LANE_TRIAL_HPP
#undef GRIDRISK_LANE_TRIAL_HPP
#else
#define GRIDRISK_LANE_TRIAL_HPP
#endif

#include "gridrisk/dispatch/group_trial.hpp"
#include "gridrisk/dispatch/lane_math.hpp"

#include <limits>

HWY_BEFORE_NAMESPACE();
namespace gridrisk::HWY_NAMESPACE {

/// Valid until the next call.
HWY_INLINE const OfferLanes& offer_lanes(GroupTrial& work, int offer, int group) {
    if (const std::span<const OfferLanes> stored = work.groups.stored_offers(group);
        offer < std::ssize(stored)) {
        return stored[offer];
    }
    const Offers& offers = work.model.offers;
    const Offers::Load& load = offers.load(offer);
    const Wide load_mw =
        Wide(work.groups.profile_factors(load.profile, group)) * load.scaled_mw + load.constant_mw;
    load_mw.store(work.idle_offer.high_mw);
    (load_mw * work.model.system.rules.lost_load_price).store(work.idle_offer.cost_at_high);
    return work.idle_offer;
}

/// Picks `RedispatchResult::driving_line` in each lane, from one binding row after another.
class DrivingLines {
public:
    HWY_INLINE DrivingLines() : highest_priced_(-1.0), highest_price_(0.0), driver_(-1.0), strongest_(0.0) {}

    HWY_INLINE void consider(int line, const Wide& dual, const Wide& overload_mw) {
        const Wide shadow_price = choose(abs(dual) > least_shadow_price, abs(dual), 0.0);
        const Wide strength = choose(overload_mw > flow_tolerance_mw, overload_mw * shadow_price, 0.0);
        driver_ = choose(strength > strongest_, static_cast<double>(line), driver_);
        strongest_ = max(strongest_, strength);
        highest_priced_ = choose(shadow_price > highest_price_, static_cast<double>(line), highest_priced_);
        highest_price_ = max(highest_price_, shadow_price);
    }
    HWY_INLINE Wide lines() const { return choose(strongest_ > 0.0, driver_, highest_priced_); }

private:
    Wide highest_priced_;
    Wide highest_price_;
    Wide driver_;
    Wide strongest_;
};

/// A redispatch in each lane, and the flows that follow. Its terms are the transactions, then the moves of
/// the sites.
struct LaneRedispatch {
    HWY_INLINE LaneRedispatch(GroupTrial& trial, GroupFlows& group_flows, int group_index)
        : work(trial), flows(group_flows), rows(work.model.rows), offers(work.model.offers),
          group(group_index), transactions(work.opened.count()) {}

    HWY_INLINE Wide start_flow(int row) const {
        if (!rows.is_sum(row)) {
            return flows.of(row, group);
        }
        Wide flow = rows.sum(row).offset_mw;
        for (const RowSet::Term& term : rows.sum(row).terms) {
            flow = flow + Wide(flows.of(term.row, group)) * term.weight;
        }
        return flow;
    }

    HWY_INLINE void cancel_opened_flows(std::vector<Lanes>& transaction_mw) const {
        for (int driven = 0; driven < transactions; ++driven) {
            Wide mw = 0.0;
            for (int cancelled = 0; cancelled < transactions; ++cancelled) {
                mw = mw + Wide(flows.of(work.opened.transactions()[cancelled].line, group)) *
                              work.opened.cancelling(driven, cancelled);
            }
            mw.store(transaction_mw[driven]);
        }
    }

    HWY_INLINE void add_move(int offer, Wide move_mw) {
        move_mw.store(work.terms_mw[transactions + moves]);
        work.sites[moves++] = offer;
    }

    HWY_INLINE void move_pinned_offers() {
        for (const int offer : work.contingency->pinned_offers) {
            add_move(offer, work.pinned_moves_mw[moves]);
        }
    }

    HWY_INLINE Wide with_moves(Wide flow, int row) const {
        const double* factors = rows.factors(row);
        const Lanes* moves_mw = work.terms_mw.data() + transactions;
        for (int move = 0; move < moves; ++move) {
            flow = flow + Wide(moves_mw[move]) * factors[work.sites[move]];
        }
        return flow;
    }

    /// Adds the transactions from `first` on.
    HWY_INLINE Wide with_transactions(Wide flow, int row, const std::vector<Lanes>& transaction_mw,
                                      int first = 0) const {
        for (int opened = first; opened < transactions; ++opened) {
            flow = flow + Wide(transaction_mw[opened]) * rows.share(work.opened.transactions()[opened], row);
        }
        return flow;
    }

    HWY_INLINE LaneSet beyond_limit(int row, const Wide& flow) const {
        return (abs(flow) > work.simplex.limit_mw(row) + flow_tolerance_mw).lanes();
    }

    HWY_INLINE LaneSet overloads(int row) const {
        return beyond_limit(row, with_transactions(with_moves(start_flow(row), row), row, work.terms_mw));
    }

    /// Sets the centre and the radius, over these lanes, of the first terms.
    HWY_INLINE void enclose_terms(int count, LaneSet lanes) const {
        const WideTest wanted(lanes);
        constexpr double infinity = std::numeric_limits<double>::infinity();
        for (int term = 0; term < count; ++term) {
            const double lowest = choose(wanted, work.terms_mw[term], infinity).least();
            const double highest = choose(wanted, work.terms_mw[term], -infinity).greatest();
            work.centre_mw[term] = (highest + lowest) / 2;
            work.radius_mw[term] = (highest - lowest) / 2;
        }
    }

    HWY_INLINE std::span<const int> suspects(LaneSet lanes) const {
        enclose_terms(transactions + moves, lanes);
        const std::span<const double> centre = work.centre_mw;
        return flows.screen().suspects_in_group(group,
                                                {centre.first(transactions),
                                                 std::span(work.sites).first(moves),
                                                 centre.subspan(transactions, moves)},
                                                work.radius_mw.data());
    }

    GroupTrial& work;
    GroupFlows& flows;
    const RowSet& rows;
    const Offers& offers;
    int group;
    int transactions;
    int moves = 0;
};

} // namespace gridrisk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
