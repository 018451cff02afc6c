#pragma once

#include "gridrisk/flow/ac_violations.hpp"

#include <span>

namespace gridrisk {

/// A power flow in a few numbers. Without convergence the measured ones are NaN.
struct FlowSummary {
    std::int32_t converged = 0;
    std::int32_t iterations = 0;
    double losses_mw = 0;
    double dark_load_mw = 0;
    double min_voltage_pu = 0;
    double max_voltage_pu = 0;
    BusIndex min_voltage_bus{};
    BusIndex max_voltage_bus{};
    double max_loading = 0;                           ///< The share of its rating that a branch carries.
    BranchIndex max_loading_branch = BranchIndex{-1}; ///< If any has a rating.
    std::int32_t violations = 0;                      ///< For a contingency, those that are new or worse.
};

FlowSummary summarise(const Network& network, const AcFlow& flow, Rating rating);

struct FlowSetup {
    bool is_dc = false;
    AcFlowOptions options{};
    Rating rating_after_outage = Rating::c;

    LimitRules limits(Rating rating) const { return {.rating = rating, .is_dc = is_dc}; }
};

AcFlow solve_intact(const Network& network, const FlowSetup& setup);

struct ScreenedContingency {
    static constexpr std::size_t most_listed = 20;

    FlowSummary summary;
    /// The worst of the limits that the intact network keeps, or breaks by less.
    std::vector<Violation> violations;
};

/// A power flow for each contingency, from the intact solution and at its set points.
std::vector<ScreenedContingency> screen_contingencies(const Network& network, const FlowSetup& setup,
                                                      const AcFlow& intact,
                                                      std::span<const AcOutage> outages);

} // namespace gridrisk
