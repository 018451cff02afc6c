#pragma once

#include "gridrisk/grid/network.hpp"

namespace gridrisk {

/// What a network file holds.
struct NetworkCase {
    Network network;
    bool has_costs = false; ///< If not, every cost curve is empty.
};

} // namespace gridrisk
