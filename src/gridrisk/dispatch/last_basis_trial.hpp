// The trial of the simplex's last basis on all hours of a group. Included once for each instruction set.
//
// A basis is dual feasible in every hour, so it is optimal wherever the dispatch that it implies is feasible.

#if defined(GRIDRISK_LAST_BASIS_TRIAL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef GRIDRISK_LAST_BASIS_TRIAL_HPP
#undef GRIDRISK_LAST_BASIS_TRIAL_HPP
#else
#define GRIDRISK_LAST_BASIS_TRIAL_HPP
#endif

#include "gridrisk/dispatch/lane_trial.hpp"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gridrisk::HWY_NAMESPACE {

class LastBasisTrial : LaneRedispatch {
public:
    HWY_INLINE LastBasisTrial(GroupTrial& trial, int group_index)
        : LaneRedispatch(trial, trial.groups.flows(), group_index), basis_(trial.simplex.basis()) {}

    HWY_INLINE LaneSet optimal_lanes(LaneSet lanes) {
        if (has_pinned_basic_offer()) {
            return 0;
        }
        move_pinned_offers();
        move_nonbasic_offers(lanes);
        lanes = solve_for_basic_variables(lanes);
        if (lanes != 0) {
            lanes &= ~any_overloads(work.simplex.unscreened_rows());
        }
        if (lanes != 0) {
            lanes &= ~any_overloads(suspects(lanes));
        }
        if (lanes != 0) {
            find_driving_lines();
        }
        return lanes;
    }

private:
    HWY_INLINE LaneSet any_overloads(std::span<const int> checked) const {
        LaneSet lanes = 0;
        for (const int row : checked) {
            lanes |= work.simplex.is_binding(row) ? 0 : overloads(row);
        }
        return lanes;
    }

    HWY_INLINE void add_cost(int offer, const OfferLanes& state, Wide output_mw, Wide cost) {
        (cost - state.cost + work.added_cost).store(work.added_cost);
        if (offers.is_load(offer)) {
            (max(output_mw, 0.0) - max(state.output_mw, 0.0) + work.added_load_lost_mw)
                .store(work.added_load_lost_mw);
        }
    }

    HWY_INLINE void move_nonbasic_offers(LaneSet lanes) {
        work.added_cost = work.added_load_lost_mw = {};
        const int count = std::max(static_cast<int>(work.groups.stored_offers(group).size()), basis_.priced);
        const int different = vector_kernels().find_different(work.places.data(), basis_.breakpoint.data(),
                                                              work.groups.common_breakpoints(group), count);
        for (const int offer : std::span(work.places).first(different)) {
            if (basis_.breakpoint[offer] != no_breakpoint) {
                const Breakpoint& breakpoint = offers.breakpoint(basis_.breakpoint[offer]);
                const OfferLanes& state = offer_lanes(work, offer, group);
                const Wide output_mw = min(max(breakpoint.mw, state.low_mw), state.high_mw);
                if ((lanes & ~(output_mw == state.output_mw).lanes()) == 0) {
                    continue;
                }
                add_move(offer, output_mw - state.output_mw);
                add_cost(
                    offer, state, output_mw,
                    choose(output_mw > breakpoint.mw, state.cost_at_low,
                           choose(Wide(breakpoint.mw) > output_mw, state.cost_at_high, breakpoint.cost)));
            }
        }
    }

    /// That is too rare to be worth handling here.
    HWY_INLINE bool has_pinned_basic_offer() const {
        return std::ranges::any_of(
            std::span(basis_.basics).subspan(transactions),
            [&](const BasicVariable& basic) { return work.simplex.is_pinned(basic.offer); });
    }

    HWY_INLINE LaneSet solve_for_basic_variables(LaneSet lanes) {
        const int size = basis_.size();
        Lanes* right_side_mw = work.scratch(size);
        for (int binding = 0; binding < size; ++binding) {
            const auto [row, side] = basis_.rows[binding];
            (Wide(side * work.simplex.limit_mw(row)) - with_moves(start_flow(row), row))
                .store(right_side_mw[binding]);
        }
        for (int slot = size - 1; slot >= 0 && lanes != 0; --slot) {
            Wide move_mw = 0.0;
            for (int binding = 0; binding < size; ++binding) {
                move_mw = move_mw + Wide(right_side_mw[binding]) * basis_.inverse.entry(slot, binding);
            }
            if (slot < transactions) {
                move_mw.store(work.terms_mw[slot]);
            } else {
                lanes &= move_basic_offer(basis_.basics[slot], move_mw);
            }
        }
        return lanes;
    }

    /// Returns the lanes in which the offer stays within its segment.
    HWY_INLINE LaneSet move_basic_offer(const BasicVariable& basic, Wide move_mw) {
        const Breakpoint& below = offers.breakpoint(basic.breakpoint);
        const OfferLanes& state = offer_lanes(work, basic.offer, group);
        const Wide output_mw = move_mw + state.output_mw;
        add_move(basic.offer, move_mw);
        add_cost(basic.offer, state, output_mw, (output_mw - below.mw) * below.slope + below.cost);
        const Wide excess_mw =
            max(max(below.mw, state.low_mw) - output_mw,
                output_mw - min(offers.breakpoint(basic.breakpoint + 1).mw, state.high_mw));
        return (Wide(flow_tolerance_mw) > excess_mw).lanes();
    }

    HWY_INLINE void find_driving_lines() const {
        cancel_opened_flows(work.cancelling_mw);
        DrivingLines driving;
        for (int binding = 0; binding < basis_.size(); ++binding) {
            if (const auto [line, side] = basis_.rows[binding]; side != 0) {
                const Wide flow = with_transactions(start_flow(line), line, work.cancelling_mw);
                driving.consider(line, basis_.dual[binding],
                                 flow * static_cast<double>(side) - work.simplex.limit_mw(line));
            }
        }
        driving.lines().store(work.driving_line);
    }

    const Basis& basis_;
};

} // namespace gridrisk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
