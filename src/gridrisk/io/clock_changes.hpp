#pragma once

#include "gridrisk/io/timeline.hpp"

#include <span>

namespace gridrisk {

/// A row whose time is an hour later or earlier than was due.
struct ClockJump {
    int row = 0;
    std::int64_t due = 0;
    bool forward = true;
};

/// How well the jumps fit the summer time of the region that explains most of them.
struct ClockFit {
    std::optional<ClockJump> unexplained; ///< The first.
    std::optional<std::int64_t>
        missed_day; ///< A day of the series on which the clocks should have changed too.
};

ClockFit fit_clock_changes(std::span<const ClockJump> jumps, const Timeline& line);

} // namespace gridrisk
