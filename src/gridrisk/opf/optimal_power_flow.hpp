#pragma once

#include "gridrisk/opf/binding_limits.hpp"
#include "gridrisk/opf/network_state.hpp"
#include "gridrisk/opf/operating_limits.hpp"
#include "gridrisk/opf/opf_point.hpp"

namespace gridrisk {

/// Adds weight x the units' costs of P and Q and the interchanges' net cost, in $/h (Bacher 1997, (31)). A
/// curve of points counts as its lower convex hull.
void add_operating_cost(OpfProgram& program, const Network& network, const StateRules& rules,
                        const NetworkState& state, double weight = 1);

/// Adds all that is generated or imported less the load, in MW ((25) and (26)).
void add_total_losses(OpfProgram& program, const Network& network, const NetworkState& state);

/// Adds the losses of the branches with both ends in an area, in MW ((28)).
void add_area_losses(OpfProgram& program, const Network& network, const NetworkState& state,
                     std::int64_t area);

enum class OpfObjective { cost, losses, area_losses };

/// What is asked of the actual network (Bacher 1997, section 2.6.1).
struct OpfSetup {
    StateRules rules{};
    OpfObjective objective = OpfObjective::cost;
    std::int64_t loss_area = 0;
    MoveLimits moves{};
    std::vector<SpinningReserve> reserves{};
};

struct OpfSolution {
    InteriorStatus status = InteriorStatus::stalled;
    double objective = 0; ///< $/h, or MW of losses.
    double max_violation_pu = 0;
    int iterations = 0;
    int mumps_factorisations = 0;
    OpfPoint point;
    std::vector<BindingLimit> limits;  ///< That bind or, when infeasible, conflict. Otherwise empty.
    std::vector<Imbalance> imbalances; ///< Empty when converged.
    std::vector<InteriorIteration> log;

    bool converged() const { return status == InteriorStatus::optimal; }
};

/// The state of the actual network, with the objective, the reserve and the limits on movement.
NetworkState add_base_state(OpfProgram& program, const Network& network, const OpfSetup& setup);

OpfSolution read_solution(const OpfProgram& program, const Network& network, const OpfSetup& setup,
                          const NetworkState& base, const InteriorResult& result);

OpfSolution solve_opf(const Network& network, const OpfSetup& setup, const InteriorOptions& options = {});

} // namespace gridrisk
