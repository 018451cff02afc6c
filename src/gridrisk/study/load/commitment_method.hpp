#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/input_log.hpp"
#include "gridrisk/io/settings.hpp"

#include <array>

namespace gridrisk {

/// The prices of what a commitment does when it cannot serve its load or keep its reserve.
inline constexpr std::array penalty_price_keys{"dispatch.lost_load_price", "dispatch.spill_price",
                                               "commitment.reserve_shortfall_price"};

/// Settles `commitment.last_resorts`. Whoever names a price means it to be weighed against the other costs.
void choose_last_resorts(Settings& settings, bool is_any_price_given);

/// Once the generators are read: settles `commitment.method`, whose default depends on them, in the settings
/// and in the system's rules. Throws `InputError`.
void choose_commitment_method(Settings& settings, PowerSystem& system, InputLog& log);

} // namespace gridrisk
