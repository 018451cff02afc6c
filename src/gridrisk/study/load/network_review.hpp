#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/input_log.hpp"

namespace gridrisk {

/// Warns, once for each kind, of what is valid but would surprise a planner.
void review_network(const Network& network, InputLog& log);

} // namespace gridrisk
