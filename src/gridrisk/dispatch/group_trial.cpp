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

LaneSet survivors(GroupTrial& work, int group, LaneSet lanes) {
    // Only the flows of the cushioned dispatch are known, so it cannot vouch for an outage that pins an
    // offer.
    const bool pins = !work.outage->pinned_offers.empty() || !work.outage->lost_generators.empty();
    const LaneRedispatch unmoved(work, pins ? work.groups.flows() : work.groups.cushioned_flows(), group);
    unmoved.cancel_opened_flows(work.terms_mw);
    for (auto line = work.overloaded.begin(); line != work.overloaded.end() && lanes != 0; ++line) {
        lanes &= ~unmoved.overloads(*line);
    }
    // Nothing has moved in the lanes that are left, so the balances still hold.
    for (const int row : work.simplex.unscreened_rows()) {
        const bool is_balance = row >= work.model.factors.lines() && !work.model.rows.is_sum(row);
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
    return IntactBasisTrial(work, group).optimal_lanes(lanes);
}

LaneSet fit_last_basis(GroupTrial& work, int group, LaneSet lanes) {
    return LastBasisTrial(work, group).optimal_lanes(lanes);
}

} // namespace

GroupTrial::Kernels trial_kernels() {
    return {survivors, fit_intact_bases, fit_last_basis};
}

} // namespace gridrisk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gridrisk {

HWY_EXPORT(trial_kernels);

GroupTrial::GroupTrial(const DispatchModel& dispatch_model, HourGroups& hour_groups,
                       const OpenedLines& opened_lines, const DualSimplex& dual_simplex)
    : kernels(HWY_DYNAMIC_DISPATCH(trial_kernels)()), model(dispatch_model), groups(hour_groups),
      opened(opened_lines), simplex(dual_simplex), sites(model.offers.count()), places(model.offers.count()) {
}

void GroupTrial::set_outage(const OutageModel& outage_model) {
    outage = &outage_model;
    overloaded.clear();
    pinned_moves_mw.resize(std::max(pinned_moves_mw.size(), outage->pinned_offers.size()));
    if (terms_mw.size() < opened.count() + sites.size()) {
        cancelling_mw.resize(opened.count());
        terms_mw.resize(opened.count() + sites.size());
        centre_mw.resize(std::max<std::size_t>(terms_mw.size(), model.rows.count()));
        radius_mw.resize(terms_mw.size());
    }
}

} // namespace gridrisk
#endif
