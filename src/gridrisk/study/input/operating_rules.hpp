#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/study/input/study_source.hpp"

namespace gridrisk {

/// Applies the keys and tables of docs/operating-rules.md to a system that has its network, profiles and
/// commitment method. Throws `InputError`.
void read_operating_rules(const StudySource& source, PowerSystem& system);

} // namespace gridrisk
