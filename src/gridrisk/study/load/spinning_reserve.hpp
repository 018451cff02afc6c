#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/settings.hpp"

namespace gridrisk {

/// Gives each requirement a value for every hour. The `reserve` keys, if they state an amount, replace the
/// network's own requirements. Throws `InputError`.
void set_spinning_reserve(const Settings& settings, PowerSystem& system);

} // namespace gridrisk
