#include "gridrisk/outages/working_time.hpp"

#include "gridrisk/core/calendar.hpp"

#include <algorithm>

namespace gridrisk::outages {
namespace {

constexpr int hours_per_week = 168;
constexpr std::int64_t hour_seconds = 3600;
/// 1970 began on a Thursday.
constexpr int first_hour_of_1970 = 3 * 24;

/// From midnight on Monday, by the label's own clock.
std::optional<int> hour_of_week(std::string_view label) {
    const std::optional<std::int64_t> midnight = parse_iso_time(label.substr(0, label.find_first_of(" T")));
    if (!midnight) {
        return std::nullopt;
    }
    const std::int64_t hours =
        (*midnight + parse_time_of_day(label).value_or(0)) / hour_seconds + first_hour_of_1970;
    return static_cast<int>((hours % hours_per_week + hours_per_week) % hours_per_week);
}

} // namespace

bool has_dates(const Profiles& profiles) {
    return !profiles.times.empty() && hour_of_week(profiles.times.front()).has_value();
}

bool WorkingTime::is_always() const {
    return end_hour - first_hour == 24 && std::ranges::count(days, false) == 0;
}

std::vector<int> WorkingTime::starts(const Profiles& profiles, HourRange block, int task_hours) const {
    const bool is_free = is_always() || task_hours == block.count;
    const int needed_hours = task_hours <= end_hour - first_hour ? task_hours : 1;
    std::vector<int> found;
    for (int start = 0; start + task_hours <= block.count; ++start) {
        const int hour = block.first + start;
        const int in_week = hour_of_week(profiles.time(hour)).value_or(hour % hours_per_week);
        if (is_free ||
            (days[in_week / 24] && in_week % 24 >= first_hour && in_week % 24 + needed_hours <= end_hour)) {
            found.push_back(start);
        }
    }
    return found;
}

} // namespace gridrisk::outages
