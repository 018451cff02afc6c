#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/study/load/study_source.hpp"

namespace gridrisk {

/// The year of a study that has no series: the `forecast` tables, and the IEEE RTS's for those not given.
Profiles shaped_year(const StudySource& source, const Network& network);

/// Whether the forecast sets the size of the load, so that its profiles may be in any unit.
bool is_load_scaled(const Settings& settings);

/// Scales the load to the stated peak and energy, if any. Throws `InputError` if they cannot be met.
void scale_to_forecast(const StudySource& source, PowerSystem& system);

/// For a study that has series: throws `InputError` if it names a table of shapes too.
void refuse_shapes(const Settings& settings);

} // namespace gridrisk
