#pragma once

#include "gridrisk/flow/ac_branch.hpp"
#include "gridrisk/grid/contingency.hpp"

#include <memory>
#include <vector>

namespace gridrisk {

struct AcFlowOptions {
    double tolerance_pu = 1e-8; ///< On the largest mismatch of P or Q at a bus.
    int max_iterations = 30;    ///< Of one Newton solve. Reactive limits and a second start take more solves.
    bool reactive_limits = false;
    /// If not empty, each island's imbalance is shared by its units in proportion to these weights, whatever
    /// their limits. Otherwise, and where an island's weights are all 0, its reference bus takes it.
    PerGenerator<double> slack_weights{};
    /// A part that a contingency cuts off stays live if it has a unit, instead of being de-energised.
    bool islands_supply_themselves = false;
};

/// Slack weights: the maximum output of each unit that can vary it.
PerGenerator<double> capacity_weights(const Network& network);

/// A contingency that may also take the shunt susceptance of some buses.
struct AcOutage : Outage {
    AcOutage(Outage elements = {}, std::vector<BusIndex> lost_shunts = {})
        : Outage(std::move(elements)), shunts(std::move(lost_shunts)) {}

    std::vector<BusIndex> shunts;
};

enum class BusRole : std::uint8_t {
    de_energised, ///< Out of service, cut off, or in an island without a unit.
    load,         ///< P and Q are given.
    regulated,    ///< P and the voltage's magnitude are given.
    at_least_mvar,
    at_most_mvar,
};

struct BusMismatch {
    BusIndex bus{};
    Complex power_mva; ///< What leaves the bus beyond what is supplied to it.
};

struct LinkPower {
    Complex from_mva; ///< Into the link at each end, as for a branch.
    Complex to_mva;
};

/// Whatever is out of service, lost or de-energised has zeros. Without convergence this is the best iterate.
struct AcFlow {
    bool converged = false;
    int iterations = 0;
    double mismatch_pu = 0;
    std::vector<BusMismatch> worst_buses; ///< Without convergence: the worst few, worst first.

    PerBus<double> voltage_pu;
    PerBus<double> angle_rad;
    PerBus<BusRole> role;
    std::vector<BusIndex> references; ///< One for each live island.
    PerGenerator<std::uint8_t> runs;
    PerGenerator<Complex> generation_mva;
    PerBranch<std::uint8_t> closed; ///< And live.
    PerBranch<BranchPower> branch_mva;
    PerLink<std::uint8_t> carries;
    PerLink<LinkPower> link_mva;

    double losses_mw = 0;    ///< In the branches.
    double dark_load_mw = 0; ///< The positive load of the buses in service that are de-energised.

    Complex voltage(BusIndex bus) const { return std::polar(voltage_pu[bus], angle_rad[bus]); }
};

/// Newton's power flow at the set points stored in a network: `Generator::output_mw` and
/// `voltage_setpoint_pu`, `Link::flow_mw`, the loads, taps, shifts and shunts. Units at a bus of type `load`
/// give `output_mvar`.
///
/// The pattern is analysed once and serves every contingency. A result depends on the arguments alone, never
/// on earlier calls. No PETSc is called, so each thread may use an object of its own. The network must
/// outlive it.
class AcPowerFlow {
public:
    explicit AcPowerFlow(const Network& network, AcFlowOptions options = {});
    AcPowerFlow(AcPowerFlow&&) noexcept;
    AcPowerFlow& operator=(AcPowerFlow&&) noexcept;
    ~AcPowerFlow();

    /// From the stored voltages, and from a flat start if that fails or finds a root that is not the normal
    /// one.
    AcFlow solve();
    /// From a solution of the same network, usually the intact one.
    AcFlow solve(const AcOutage& outage, const AcFlow& start);

private:
    class Solver;
    std::unique_ptr<Solver> solver_;
};

/// Makes a solution the network's stored voltages and outputs.
void store_solution(const AcFlow& flow, Network& network);

} // namespace gridrisk
