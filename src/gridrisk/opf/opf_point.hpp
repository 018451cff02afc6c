#pragma once

#include "gridrisk/numeric/interior_point/interior_point.hpp"
#include "gridrisk/opf/network_state.hpp"

namespace gridrisk {

/// One state, in the user's units. Whatever is out of service or de-energised has no power and no voltage.
/// The DC model has no reactive power, and voltages of 1.
struct OpfPoint {
    struct BusValues {
        double voltage_pu = 0;
        double angle_rad = 0;
        double shunt_mvar = 0; ///< At 1 p.u.
        double shed_mw = 0;    ///< Negative where a negative load is cut.
        double price = 0;      ///< The objective's rise for each MW more of load.
        double reactive_price = 0;
    };
    struct BranchValues {
        BranchPower mva{};
        double tap = 1;
        double shift_rad = 0;
    };
    struct LinkValues {
        double flow_mw = 0;
        double from_mvar = 0; ///< Into the bus.
        double to_mvar = 0;
    };

    PerBus<BusValues> buses;
    PerGenerator<Complex> generation_mva;
    PerBranch<BranchValues> branches;
    PerLink<LinkValues> links;
    std::vector<double> import_mw; ///< Of each interchange; negative for an export.
    double losses_mw = 0;          ///< In the branches.
};

OpfPoint read_operating_point(const OpfProgram& program, const Network& network, const NetworkState& state,
                              const InteriorResult& result);

/// Makes a point the network's stored voltages, outputs and set points. The loads stay as they are.
void store_operating_point(const OpfPoint& point, NetworkModel model, Network& network);

} // namespace gridrisk
