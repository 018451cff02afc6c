#pragma once

#include "gridrisk/io/series/layout.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace gridrisk {

/// A series' rows on a clock that runs evenly.
struct SeriesClock {
    Timeline line;                        ///< With the start of each row's period.
    std::vector<std::int64_t> elapsed;    ///< By row: seconds, without clock changes or a leap day left out.
    std::vector<std::vector<int>> groups; ///< Their rows, in the order of time.
};

SeriesClock find_series_clock(const Table& table, const SeriesLayout& layout, Timeline line, InputLog& log);

/// For each of some sorted times, the seconds for which its row stands: the step of the even run that it is
/// in, or else that of the last such run. Each divides an hour.
std::vector<int> step_lengths(std::span<const std::int64_t> times);

} // namespace gridrisk
