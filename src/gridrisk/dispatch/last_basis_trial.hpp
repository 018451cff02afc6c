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
        if (has_pinned_marginal()) {
            return 0;
        }
        move_pinned_offers();
        move_resting_offers(lanes);
        lanes = solve_for_marginals(lanes);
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

    HWY_INLINE void move_resting_offers(LaneSet lanes) {
        work.added_cost = work.added_load_lost_mw = {};
        const int count = std::max(static_cast<int>(work.groups.stored_offers(group).size()), basis_.priced);
        const int different = vector_kernels().find_different(work.places.data(), basis_.corner.data(),
                                                              work.groups.common_corners(group), count);
        for (const int offer : std::span(work.places).first(different)) {
            if (basis_.corner[offer] != no_corner) {
                const Corner& corner = offers.corner(basis_.corner[offer]);
                const OfferLanes& state = offer_lanes(work, offer, group);
                const Wide output_mw = min(max(corner.mw, state.low_mw), state.high_mw);
                if ((lanes & ~(output_mw == state.output_mw).lanes()) == 0) {
                    continue;
                }
                add_move(offer, output_mw - state.output_mw);
                add_cost(offer, state, output_mw,
                         choose(output_mw > corner.mw, state.cost_at_low,
                                choose(Wide(corner.mw) > output_mw, state.cost_at_high, corner.cost)));
            }
        }
    }

    /// That is too rare to be worth handling here.
    HWY_INLINE bool has_pinned_marginal() const {
        return std::ranges::any_of(
            std::span(basis_.marginals).subspan(circulations),
            [&](const Marginal& marginal) { return work.simplex.is_pinned(marginal.offer); });
    }

    HWY_INLINE LaneSet solve_for_marginals(LaneSet lanes) {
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
            if (slot < circulations) {
                move_mw.store(work.terms_mw[slot]);
            } else {
                lanes &= move_marginal(basis_.marginals[slot], move_mw);
            }
        }
        return lanes;
    }

    /// Returns the lanes in which the offer stays within its segment.
    HWY_INLINE LaneSet move_marginal(const Marginal& marginal, Wide move_mw) {
        const Corner& below = offers.corner(marginal.corner);
        const OfferLanes& state = offer_lanes(work, marginal.offer, group);
        const Wide output_mw = move_mw + state.output_mw;
        add_move(marginal.offer, move_mw);
        add_cost(marginal.offer, state, output_mw, (output_mw - below.mw) * below.slope + below.cost);
        const Wide excess_mw = max(max(below.mw, state.low_mw) - output_mw,
                                   output_mw - min(offers.corner(marginal.corner + 1).mw, state.high_mw));
        return (Wide(flow_tolerance_mw) > excess_mw).lanes();
    }

    HWY_INLINE void find_driving_lines() const {
        cancel_opened_flows(work.cancelling_mw);
        DrivingLines driving;
        for (int binding = 0; binding < basis_.size(); ++binding) {
            if (const auto [line, side] = basis_.rows[binding]; side != 0) {
                const Wide flow = with_circulations(start_flow(line), line, work.cancelling_mw);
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
