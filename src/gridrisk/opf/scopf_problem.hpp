#pragma once

#include "gridrisk/flow/ac_violations.hpp"
#include "gridrisk/opf/optimal_power_flow.hpp"

namespace gridrisk {

enum class SecurityMode {
    /// No control moves. Units cover a lost unit and the change in losses in proportion to
    /// `capacity_weights`, and each bus that has a unit or a link's terminal with a reactive range keeps its
    /// voltage.
    preventive,
    /// Each unit may move as far as it ramps in `minutes`. Voltages and the other free controls may move
    /// anywhere in their ranges.
    corrective,
};

struct SecurityRules {
    SecurityMode mode = SecurityMode::corrective;
    double minutes = 10;
    double ramp_share_per_minute = 0.01; ///< Of its size, for a unit without a ramp rate.
    Rating rating = Rating::c;
    bool islands_supply_themselves = false;
    double tolerance_pu = 1e-6;
    int joining_per_round = 8;
    int max_rounds = 50;
};

/// Bacher 1997, (37) to (42).
struct ScopfProblem {
    Network network;
    OpfSetup setup{};
    InteriorOptions options{};
    SecurityRules rules{};
    std::vector<AcOutage> contingencies{};

    bool is_corrective() const { return rules.mode == SecurityMode::corrective; }
    /// Of a state after a contingency. It has no slacks and no interchanges of its own.
    StateRules rules_after(StartPoint start) const;
    LimitRules limits_after() const;
};

/// How far a unit may move after a contingency (Bacher 1997, (21)), in MW: from 0 or less to 0 or more.
Bounds ramp_range_mw(const Generator& unit, const SecurityRules& rules);

/// Prices at which a p.u. beyond a limit costs `price`. An imbalance costs more, so that it is left only
/// where no broken limit would do.
SlackPrices violation_prices(double price);

/// What may be violated in a state after a contingency, each at a price for every p.u.
struct SecurityRelaxation {
    std::optional<double> limits{};
    std::optional<double> coupling{}; ///< The ramps, or the controls that are held.
};

struct PostContingencyState {
    Network network;
    StateRules rules;
    NetworkState state;
    std::vector<int> coupling_slacks{};
};

/// The sum of all its slacks.
double slack_pu(const PostContingencyState& after, std::span<const double> x);

/// Adds the state after a contingency ((23) and (24)), and the rows that tie it to the base state ((22)).
PostContingencyState add_post_contingency_state(OpfProgram& program, const ScopfProblem& problem,
                                                const NetworkState& base, const AcOutage& contingency,
                                                const SecurityRelaxation& relaxation);

} // namespace gridrisk
