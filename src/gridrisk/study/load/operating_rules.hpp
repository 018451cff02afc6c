#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/study/load/study_source.hpp"

namespace gridrisk {

/// Gives `rules.emergency_hours` its default. A study that names only a rating after an outage has chosen
/// that rating for the whole repair.
void settle_emergency_hours(Settings& settings, InputLog& log);

/// Applies the keys and tables of docs/operating-rules.md to a system that has its network, profiles and
/// commitment method. Throws `InputError`.
void read_operating_rules(const StudySource& source, PowerSystem& system);

} // namespace gridrisk
