// Highway compiles this file once for each instruction set, by including it again.

// Each set takes long to compile, so processors older than AVX2 share the plain one.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)

#include "gridrisk/dispatch/group_trial.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gridrisk/dispatch/group_trial.cpp"
#include <hwy/foreach_target.h>

#include "gridrisk/dispatch/intact_basis_trial.hpp"
#include "gridrisk/dispatch/last_basis_trial.hpp"

HWY_BEFORE_NAMESPACE();
namespace gridrisk::HWY_NAMESPACE {
namespace {

LaneSet pin_offers(GroupTrial& work, int group) {
    const Offers& offers = work.model.offers;
    Wide cost = 0.0;
    Wide lost_mw = 0.0;
    Wide moved_mw = 0.0;
    for (std::size_t pinned = 0; const int offer : work.contingency->pinned_offers) {
        const OfferLanes& state = offer_lanes(work, offer, group);
        Wide pinned_mw = 0.0;
        if (offers.is_load(offer)) {
            pinned_mw = Wide(state.low_mw) + state.high_mw;
            cost = cost + Wide(state.high_mw) * work.model.system.rules.lost_load_price;
            lost_mw = lost_mw + (Wide(state.high_mw) - max(state.output_mw, 0.0));
        }
        const Wide move_mw = pinned_mw - state.output_mw;
        move_mw.store(work.pinned_moves_mw[pinned++]);
        moved_mw = moved_mw + abs(move_mw);
        cost = cost - state.cost;
    }
    // A contingency can cost more though nothing moves, as when a unit was paid to stand by.
    if (offers.has_constant_costs()) {
        for (const GeneratorIndex generator : work.contingency->lost_generators) {
            cost = cost - work.groups.constant_costs(generator, group);
        }
    }
    cost.store(work.pinned_cost);
    lost_mw.store(work.pinned_load_lost_mw);
    return (max(moved_mw, cost) > 0.0).lanes();
}

LaneSet survivors(GroupTrial& work, int group, LaneSet lanes) {
    // Of the dispatch with a margin only the flows are known, so it cannot clear a contingency that pins an
    // offer.
    const bool pins = !work.contingency->pinned_offers.empty() || !work.contingency->lost_generators.empty();
    const LaneRedispatch unmoved(work, pins ? work.groups.flows() : work.groups.margin_flows(), group);
    unmoved.cancel_opened_flows(work.terms_mw);
    for (auto line = work.overloaded.begin(); line != work.overloaded.end() && lanes != 0; ++line) {
        lanes &= ~unmoved.overloads(*line);
    }
    // Nothing has moved in the lanes that are left, so the balances still hold.
    for (const int row : work.simplex.unscreened_rows()) {
        const bool is_balance = row >= work.model.ptdf.lines() && !work.model.rows.is_sum(row);
        lanes &= is_balance ? lanes : ~unmoved.overloads(row);
    }
    if (lanes != 0) {
        work.overloaded.clear();
        for (const int line : unmoved.suspects(lanes)) {
            if (const LaneSet broken = unmoved.overloads(line); broken != 0) {
                work.overloaded.push_back(line);
                lanes &= ~broken;
            }
        }
    }
    return lanes;
}

LaneSet fit_intact_bases(GroupTrial& work, int group, LaneSet lanes) {
    return IntactBasisTrial(work, group).settled_lanes(lanes);
}

LaneSet fit_last_basis(GroupTrial& work, int group, LaneSet lanes) {
    return LastBasisTrial(work, group).optimal_lanes(lanes);
}

} // namespace

GroupTrial::Kernels trial_kernels() {
    return {pin_offers, survivors, fit_intact_bases, fit_last_basis};
}

} // namespace gridrisk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gridrisk {

HWY_EXPORT(trial_kernels);

GroupTrial::GroupTrial(const DispatchModel& dispatch_model, HourGroups& hour_groups,
                       const OpenedLines& opened_lines, const DualSimplex& dual_simplex)
    : kernels(HWY_DYNAMIC_DISPATCH(trial_kernels)()), model(dispatch_model), groups(hour_groups),
      opened(opened_lines), simplex(dual_simplex), sites(model.offers.count()), places(model.offers.count()),
      transaction_shares(model.rows.count()) {}

void GroupTrial::set_contingency(const ContingencyModel& contingency_model) {
    contingency = &contingency_model;
    overloaded.clear();
    pinned_moves_mw.resize(std::max(pinned_moves_mw.size(), contingency->pinned_offers.size()));
    if (terms_mw.size() < opened.count() + sites.size()) {
        cancelling_mw.resize(opened.count());
        terms_mw.resize(opened.count() + sites.size());
        centre_mw.resize(terms_mw.size());
        radius_mw.resize(terms_mw.size());
    }
}

} // namespace gridrisk
#endif
