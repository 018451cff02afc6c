#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/input_log.hpp"

namespace gridrisk {

/// Leaves no emergency rating below the normal one, so that flows which the intact network allows are allowed
/// after an outage too. Warns of each kind of change.
void settle_ratings(Network& network, Rating after_outage, InputLog& log);

} // namespace gridrisk
