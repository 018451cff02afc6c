#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/opf/opf_program.hpp"

#include <optional>

namespace gridrisk {

enum class NetworkModel { ac, dc };

/// What a rating limits, at both ends. A current's rating is in MVA at 1 p.u.
enum class FlowLimit { mva, current };

enum class StartPoint {
    flat,   ///< Made from the limits and the transformers' settings alone.
    stored, ///< The network's stored voltages and outputs.
};

/// Active power bought from a neighbour at a bus, or sold to it.
struct Interchange {
    std::string name;
    BusIndex bus{};
    double max_import_mw = 0;
    double max_export_mw = 0;
    double import_price = 0; ///< $/MWh, no less than the export price.
    double export_price = 0;
};

/// A control that is not free stays at its stored value. Units' P and Q are always free.
struct FreeControls {
    bool taps = true;
    bool shifts = true;
    bool shunts = true;
    bool links = true;
};

/// Each price that is given adds slacks, and their cost to the objective.
struct SlackPrices {
    std::optional<double> lost_load{}; ///< $/MWh, for shedding a positive load at its power factor.
    std::optional<double> spill{};     ///< $/MWh, for cutting a negative load likewise.
    /// $/h for each p.u. beyond a limit on a branch's flow or an interface, and each radian beyond one on an
    /// angle. An AC branch's slack is (flow^2 - rating^2) / (2 rating): its overload, to first order.
    std::optional<double> overload{};
    std::optional<double> voltage{};  ///< $/h for each p.u. outside a bus's limits.
    std::optional<double> mismatch{}; ///< $/h for each p.u. of P or Q by which a bus fails to balance.
};

struct StateRules {
    NetworkModel model = NetworkModel::ac;
    Rating rating = Rating::a;
    FlowLimit flow_limit = FlowLimit::mva;
    bool angle_limits = true;
    StartPoint start = StartPoint::flat;
    FreeControls free{};
    SlackPrices prices{};
    std::vector<Interchange> interchanges{};
};

enum class LimitKind {
    voltage, // Of a bus.
    shunt,
    shunt_move,
    voltage_move,
    active_output, // Of a generator.
    reactive_output,
    capability,
    power_factor,
    output_move,
    reserve_room,
    reserve_ramp,
    flow_from, // Of a branch.
    flow_to,
    angle_difference,
    tap,
    tap_move,
    shift,
    shift_move,
    link_flow, // Of a link.
    link_move,
    link_reactive_from,
    link_reactive_to,
    interface,
    imports, // Of an interchange.
    exports,
    reserve,
};

/// Says what a variable's or a row's bounds mean, so that they can be reported.
struct StateLimit {
    LimitKind kind{};
    int element = 0;
    int variable = absent; ///< One of these two exists.
    int row = absent;
};

/// Where one state of a network lies in a program. All is in per unit and radians. Whatever is out of
/// service, de-energised, fixed or not in the model is `absent`.
struct NetworkState {
    struct BusPart {
        int angle = absent;
        int voltage = absent;
        int shunt = absent; ///< Injected at 1 p.u.
        int shed = absent;  ///< Active load that is shed or cut: 0 or more.
        /// What leaves the bus, less what is generated there, equals minus its load. The multiplier is the
        /// LMP.
        int active_row = absent;
        int reactive_row = absent;
    };
    struct UnitPart {
        int active = absent;
        int reactive = absent;
    };
    struct BranchPart {
        int tap = absent;
        int shift = absent;
        int term = absent;   ///< An AC branch with an impedance is a `BranchTerm`.
        int active = absent; ///< A tie's flow is a variable: what passes from its from end to its to end.
        int reactive = absent;
        bool live = false;
    };
    struct LinkPart {
        int flow = absent; ///< At the from end. It exists even if the link is not free, between equal bounds.
        int from_reactive = absent;
        int to_reactive = absent;
    };
    struct InterchangePart {
        int imports = absent;
        int exports = absent;
    };

    NetworkModel model = NetworkModel::ac;
    PerBus<BusPart> buses;
    PerGenerator<UnitPart> units;
    PerBranch<BranchPart> branches;
    PerLink<LinkPart> links;
    std::vector<InterchangePart> interchanges;
    std::vector<StateLimit> limits;
    std::vector<int> slacks; ///< Every variable that the overload, voltage and mismatch prices added.

    bool is_live(BusIndex bus) const { return buses[bus].angle != absent; }
};

/// Adds the network's equations and limits (Bacher 1997, (10) to (19)), and no cost but that of the slacks.
/// For a contingency, pass a copy of the network with the lost and de-energised elements out of service.
///
/// Each island holds the stored angle at its first reference bus, or else at its first bus. One with neither
/// a source nor a load is de-energised.
NetworkState add_network_state(OpfProgram& program, const Network& network, const StateRules& rules);

/// Adds weight x the active power that enters a branch at its from end.
void add_branch_flow(OpfProgram& program, int row, const Network& network, const NetworkState& state,
                     BranchIndex branch, double weight);

/// 0 is unlimited.
double rating_mva(const Branch& branch, Rating rating);

} // namespace gridrisk
