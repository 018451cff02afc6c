#pragma once

#include "gridrisk/flow/ac_power_flow.hpp"
#include "gridrisk/grid/topology.hpp"

namespace gridrisk {

/// A bus's part in a power flow. Powers are per unit.
struct BusSchedule {
    int island = Islands::none; ///< Among the live ones; `none` if it is de-energised.
    bool regulates = false;
    double setpoint_pu = 1;
    Complex injection{}; ///< All that is given: the Q of the sources that regulate is not.
    double min_q = 0;    ///< Of the sources that regulate, together.
    double max_q = 0;
    double slack_share = 0; ///< Of its island's imbalance.

    bool is_live() const { return island != Islands::none; }
};

/// A unit or a link's terminal that holds its bus's voltage.
struct Regulator {
    enum class Kind { generator, link_from, link_to };

    Kind kind = Kind::generator;
    int element = 0;
    BusIndex bus{};
    double min_mvar = 0;
    double max_mvar = 0;
};

/// Who holds what in a power flow of a network with some elements lost.
struct FlowLayout {
    PerBus<BusSchedule> buses;
    std::vector<BusIndex> references; ///< For each live island.
    PerGenerator<std::uint8_t> runs;
    PerGenerator<double> slack_share;
    PerLink<std::uint8_t> carries;
    std::vector<Regulator> regulators;
    std::vector<BranchIndex> ties; ///< Closed and live.
    bool shares_slack = false;     ///< Some imbalance is taken away from a reference bus.
};

/// An island is live if it has a unit. Its reference is its first bus of that type with a unit, or else the
/// bus with the most capacity, those of type `generator` first.
FlowLayout lay_out(const Network& network, const Outage& outage, const AcFlowOptions& options);

/// A copy in which the lost elements, and all that is de-energised with them, are out of service.
Network network_after(const Network& network, const AcOutage& outage, bool islands_supply_themselves);

/// A result with the roles, the de-energised load, and the outputs of units and links as scheduled, plus
/// their shares of each island's imbalance (per unit). Voltages and branch flows are 0.
AcFlow scheduled_flow(const Network& network, const FlowLayout& layout, std::span<const double> imbalance);

/// Gives each bus's regulators what they supply together, so that all stand at the same share of their range.
void share_reactive_power(const FlowLayout& layout, const PerBus<double>& supplied_mvar, AcFlow& flow);

} // namespace gridrisk
