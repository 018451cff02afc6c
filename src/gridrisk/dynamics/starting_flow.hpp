#pragma once

#include "gridrisk/grid/network.hpp"

namespace gridrisk {

struct StartingFlow {
    bool converged = false;
    /// Whether the units share the case's imbalance, since the reference bus could not take it.
    bool shared = false;
    double added_mw = 0; ///< To the outputs that the case stores.
    double dark_load_mw = 0;
};

/// Solves the AC power flow and stores it in the network, as `make_dynamic_grid` needs it. Branches of no
/// impedance get a small reactance.
StartingFlow solve_starting_flow(Network& network, bool reactive_limits);

} // namespace gridrisk
