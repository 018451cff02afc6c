#pragma once

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/index.hpp"
#include "gridrisk/grid/profiles.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gridrisk {

/// For messages: `hour 5`, or `hour 5 (2025-01-01T04:00)` if the profiles have times.
std::string hour_name(const Profiles& profiles, int hour);
/// `hours 5 to 7`, with their times likewise.
std::string hours_name(const Profiles& profiles, HourRange hours);

/// Finds a study's hours by their numbers and their times. A time without an offset from UTC is read on the
/// clock that the profiles show.
class HourFinder {
public:
    /// The profiles must outlive it.
    explicit HourFinder(const Profiles& profiles) : profiles_(profiles) {}

    /// The hours that `text` stands for: a number from 1; a time, for the hour that holds it; a date, for its
    /// whole day; or two of these as `FIRST..LAST` or `FIRST:LAST`, inclusive. A time stands for two hours
    /// where the clocks go back. None if it is none of these, or lies outside the study.
    std::optional<HourRange> find(std::string_view text) const;

    /// Whether the profiles have times that start with the year. The rest needs them.
    bool has_times() const { return !starts().local.empty(); }
    /// The hour, from 0, that holds a time. It may lie outside the study.
    std::int64_t hour_at(const TimeStamp& time) const;

private:
    /// When each hour starts.
    struct Starts {
        std::vector<std::int64_t> local; ///< As the clock shows it.
        std::vector<std::int64_t> universal;
    };

    const Starts& starts() const;
    std::optional<HourRange> find_one(std::string_view text) const;

    const Profiles& profiles_;
    mutable std::optional<Starts> starts_; ///< Parsed when a time is first asked for.
};

} // namespace gridrisk
