#pragma once

#include "gridrisk/grid/load_shapes.hpp"
#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

// The tables of a load forecast. Each needs a factor above 0, and throws `InputError`.

/// `week,factor` rows, for every week from 1 to the last.
std::vector<double> read_weekly_shape(TextFile file, InputLog& log);

/// `day,factor` rows, for days 1 to 7.
std::array<double, LoadShapes::days> read_daily_shape(TextFile file, InputLog& log);

/// `hour,factor` rows, each for all days or for a range of weeks and of days. They give each hour one factor.
std::vector<std::array<double, LoadShapes::hours>> read_hourly_shape(TextFile file, int weeks, InputLog& log);

} // namespace gridrisk
