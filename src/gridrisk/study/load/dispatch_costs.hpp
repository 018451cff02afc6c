#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/toml/settings.hpp"

namespace gridrisk {

/// Applies the `dispatch` keys to a system that has its loads, fuel prices and commitment method. A price of
/// lost load that it had to choose goes into the settings. Throws `InputError`, naming `network_file`, for a
/// load or a cost too large to compute with.
void settle_dispatch_costs(Settings& settings, PowerSystem& system, const std::string& network_file,
                           InputLog& log);

/// Multiplies the fuel bill of each fuel's units by its `fuels.NAME.price_factor`. Throws `InputError` for a
/// fuel that no unit burns.
void apply_fuel_prices(const Settings& settings, Network& network);

} // namespace gridrisk
