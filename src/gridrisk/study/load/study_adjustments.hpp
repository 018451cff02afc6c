#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/settings.hpp"

namespace gridrisk {

/// Multiplies the fuel bill of each fuel's units by its `fuels.NAME.price_factor`. Throws `InputError` for a
/// fuel that no unit burns.
void apply_fuel_prices(const Settings& settings, Network& network);

/// Multiplies every bus's Pd.
void scale_load(Network& network, double factor);

} // namespace gridrisk
