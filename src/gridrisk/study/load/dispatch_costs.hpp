#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/settings.hpp"

namespace gridrisk {

/// Applies the `dispatch` keys to a system that has its loads, fuel prices and commitment method. A price of
/// lost load that it had to choose goes into the settings. Throws `InputError`, naming `network_file`, for a
/// load or a cost too large to compute with.
void settle_dispatch_costs(Settings& settings, PowerSystem& system, const std::string& network_file,
                           InputLog& log);

} // namespace gridrisk
