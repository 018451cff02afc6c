#pragma once

#include "gridrisk/flow/ac_violations.hpp"
#include "gridrisk/opf/optimal_power_flow.hpp"

namespace gridrisk {

enum class SecurityMode {
    /// No control moves. Units cover a lost unit and the change in losses in proportion to
    /// `capacity_weights`,
    /// and each bus that has a unit or a link's terminal with a reactive range keeps its voltage.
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
struct SecureProblem {
    Network network;
    OpfSetup setup{};
    InteriorOptions options{};
    SecurityRules rules{};
    std::vector<AcOutage> outages{};

    bool is_corrective() const { return rules.mode == SecurityMode::corrective; }
    /// Of a state after an outage. It has no slacks and no interchanges of its own.
    StateRules rules_after(StartPoint start) const;
    LimitRules limits_after() const;
};

/// How far a unit may move after an outage (Bacher 1997, (21)), in MW: from 0 or less to 0 or more.
Bounds reach_mw(const Generator& unit, const SecurityRules& rules);

/// Prices at which a p.u. beyond a limit costs `price`. An imbalance costs more, so that it is left only
/// where no broken limit would do.
SlackPrices violation_prices(double price);

/// What may give way in a state after an outage, each at a price for every p.u.
struct SecurityRelaxation {
    std::optional<double> limits{};
    std::optional<double> coupling{}; ///< The ramps, or the controls that are held.
};

struct OutageState {
    Network network;
    StateRules rules;
    NetworkState state;
    std::vector<int> coupling_slacks{};
};

/// The sum of all its slacks.
double given_way_pu(const OutageState& after, std::span<const double> x);

/// Adds the state after an outage ((23) and (24)), and the rows that tie it to the base state ((22)).
OutageState add_outage_state(OpfProgram& program, const SecureProblem& problem, const NetworkState& base,
                             const AcOutage& outage, const SecurityRelaxation& relaxation);

} // namespace gridrisk
