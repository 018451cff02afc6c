#pragma once

#include "gridrisk/grid/topology.hpp"

#include <span>

namespace gridrisk {

struct StartValues {
    PerBus<double> magnitude_pu;
    PerBus<double> angle_rad;
    PerGenerator<double> output_mw;
};

/// A start that owes nothing to the stored voltages and outputs, but for the angle of each island's
/// reference.
StartValues flat_start(const Network& network, const Islands& islands, std::span<const BusIndex> references);

} // namespace gridrisk
