#pragma once

#include "gridrisk/grid/network.hpp"

#include <span>

namespace gridrisk {

struct BusVoltages {
    PerBus<double> magnitude_pu;
    PerBus<double> angle_rad;
};

/// Voltages near the middle of their limits at which the branches carry as little as they can. `references`
/// has a bus of each island, which keeps its stored angle.
BusVoltages flat_start(const Network& network, std::span<const BusIndex> references);

} // namespace gridrisk
