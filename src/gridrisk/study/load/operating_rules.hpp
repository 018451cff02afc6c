#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/study/load/study_source.hpp"

#include <array>

namespace gridrisk {

/// Gives `rules.emergency_hours` its default. A study that names only a rating after a contingency has chosen
/// that rating for the whole repair.
void settle_emergency_hours(Settings& settings, InputLog& log);

/// Applies the keys and tables of docs/operating-rules.md to a system that has its network, profiles and
/// commitment method. Throws `InputError`.
void read_operating_rules(const StudySource& source, PowerSystem& system);

/// The prices of what a commitment does when it cannot serve its load or keep its reserve.
inline constexpr std::array penalty_price_keys{"dispatch.lost_load_price", "dispatch.spill_price",
                                               "commitment.reserve_shortfall_price"};

/// Settles `commitment.last_resorts`. Whoever names a price means it to be weighed against the other costs.
void choose_last_resorts(Settings& settings, bool is_any_price_given);

/// Once the generators are read: settles `commitment.method`, whose default depends on them, in the settings
/// and in the system's rules. Throws `InputError`.
void choose_commitment_method(Settings& settings, PowerSystem& system, InputLog& log);

/// Gives each requirement a value for every hour. The `reserve` keys, if they state an amount, replace the
/// network's own requirements. Throws `InputError`.
void set_spinning_reserve(const Settings& settings, PowerSystem& system);

} // namespace gridrisk
