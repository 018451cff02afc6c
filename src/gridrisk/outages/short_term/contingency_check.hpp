#pragma once

// Benders decomposition of N-1 security. An hour meets a contingency if some outputs P within the units' ramp
// ranges serve all load L within the limits that hold after it (Abiri-Jahromi et al., 2013, equations 20 and
// 27 to 33). The subproblem is a small LP that finds the least load that must be shed. If any must, its duals
// y on the rows of the grid give each site a price p, the sum of y times the site's PTDFs, and every secure
// dispatch in that network, in any hour, obeys the feasibility cut
//
//     sum over units of max(p low, p high) >= sum over buses of p L + sum over rows of y x limit
//                                             - sum over controls of max(p lower, p upper)
//
// The commitment is the master problem. It gets these cuts, and never the post-contingency states themselves.

#include "gridrisk/commitment/problem.hpp"
#include "gridrisk/outages/planning_model.hpp"

#include <optional>
#include <tuple>

namespace gridrisk::outages {

/// Less than this is the rounding of the LPs.
constexpr double security_tolerance_mw = 1e-4;

/// Why an hour is not secure.
struct SecurityViolation {
    static constexpr int intact = -1;   ///< As a contingency: none is needed.
    static constexpr int no_line = -1;  ///< The units cannot reach the load, whatever the limits.
    static constexpr int cuts_off = -2; ///< Load is de-energised.

    int hour = 0; ///< Of its block.
    int contingency = intact;
    int line = no_line;  ///< Whose limit matters most.
    double short_mw = 0; ///< Load that must be shed, and output that must be tripped.
};

struct BendersCut {
    int contingency = 0;
    std::vector<double> weights;   ///< By unit.
    std::vector<double> bus_price; ///< By which the right side rises with each MW of load.
    double constant_mw = 0;

    double required_mw(std::span<const double> load_mw) const;
    bool is_like(const BendersCut& other) const;

    static auto members(auto& self) {
        return std::tie(self.contingency, self.weights, self.bus_price, self.constant_mw);
    }
};

/// That the other units can carry the load when this one is lost.
BendersCut capacity_cut(const CommitmentProblem& problem, int contingency, int unit);

struct Finding {
    SecurityViolation violation;
    std::optional<BendersCut> cut; ///< None if no dispatch can help.
};

/// A network, with what the loss of each branch does to it.
struct CheckedNetwork {
    explicit CheckedNetwork(SwitchedNetwork network);

    SwitchedNetwork switched;
    std::shared_ptr<const GridRows> rows;
    PerBranch<std::vector<double>> lodfs;     ///< Empty for a bridge.
    PerBranch<std::vector<BusIndex>> cut_off; ///< Empty for any other.
};

/// The units of an hour before a contingency.
struct HourState {
    std::vector<double> output_mw;
    std::vector<RampRange> ramp_range;
    std::vector<double>
        injection; ///< By site. Empty unless this dispatch serves all load with no over-generation.
};

/// With every unit anywhere that some commitment and dispatch could have it.
HourState freest_state(const CommitmentProblem& problem, int hour);

class ContingencyCheck {
public:
    /// All must outlive it.
    ContingencyCheck(const PlanningModel& model, const CheckedNetwork& network,
                     const CommitmentProblem& problem, int hour, const HourState& state);

    /// Nothing if the hour meets it. `SecurityViolation::intact` asks whether the load can be served at all.
    std::optional<Finding> test(int contingency);

private:
    class Subproblem;

    bool is_met_without_lp(const Outage& outage);
    bool is_met_by_sharing(int unit);
    template <class Change>
    bool is_within_limits(Change change_of_line) const;

    const PlanningModel& model_;
    const CheckedNetwork& network_;
    const CommitmentProblem& problem_;
    int hour_;
    const HourState& state_;

    std::vector<double> flows_;
    // By island: what its units can add, and the flows if they do.
    std::vector<double> headroom_mw_;
    std::vector<std::vector<double>> headroom_flows_;
    CommitmentProblem subproblem_; ///< Working space, with one hour.
};

} // namespace gridrisk::outages
