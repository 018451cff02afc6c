#pragma once

#include "gridrisk/io/grid_tables/rate_table.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// If the study asks for it, gives each element that has assessed assets their rate of failure in place of
/// its own. The study must have its network and settings. Throws `InputError`.
void take_rates_from_health(Study& study, RateTable& rates, InputLog& log);

} // namespace gridrisk
