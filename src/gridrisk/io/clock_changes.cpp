#include "gridrisk/io/clock_changes.hpp"

#include "gridrisk/io/time_stamp.hpp"

#include <algorithm>
#include <array>
#include <chrono>

namespace gridrisk {
namespace {

namespace chrono = std::chrono;

struct Sunday {
    unsigned month = 0;
    unsigned index = 0; ///< From 1; 0 is the last.
};

struct SummerTime {
    Sunday start;
    Sunday end;
};

constexpr std::array<SummerTime, 5> regions{{{{3, 0}, {10, 0}}, // Europe
                                             {{3, 2}, {11, 1}}, // North America
                                             {{4, 1}, {10, 0}}, // North America until 2006, Mexico until 2022
                                             {{10, 1}, {4, 1}}, // Australia
                                             {{9, 0}, {4, 1}}}}; // New Zealand

chrono::year year_of(std::int64_t seconds) {
    return chrono::year_month_day(chrono::floor<chrono::days>(chrono::sys_seconds(chrono::seconds(seconds))))
        .year();
}

std::int64_t midnight_of(Sunday sunday, chrono::year year) {
    const chrono::year_month month = year / chrono::month(sunday.month);
    const chrono::sys_days day = sunday.index == 0 ? chrono::sys_days(month / chrono::Sunday[chrono::last])
                                                   : chrono::sys_days(month / chrono::Sunday[sunday.index]);
    return day.time_since_epoch().count() * seconds_per_day;
}

/// Clocks change in the small hours. Where periods are numbered, it may show only in the day's last number.
bool is_change_on(const ClockJump& jump, std::int64_t midnight, const Timeline& line) {
    const std::int64_t since = jump.due - midnight;
    return (since >= 0 && since <= 4 * seconds_per_hour) ||
           (line.counts_periods && since == (jump.forward ? 23 : 25) * seconds_per_hour);
}

ClockFit fit_region(const SummerTime& region, std::span<const ClockJump> jumps, const Timeline& line) {
    std::vector<std::int64_t> days;
    for (const ClockJump& jump : jumps) {
        const std::int64_t day = midnight_of(jump.forward ? region.start : region.end, year_of(jump.due));
        if (!is_change_on(jump, day, line) || (!days.empty() && day <= days.back())) {
            return {jump, {}};
        }
        days.push_back(day);
    }
    for (chrono::year year = year_of(line.seconds.front()); year <= year_of(line.seconds.back()); ++year) {
        for (const std::int64_t day : {midnight_of(region.start, year), midnight_of(region.end, year)}) {
            if (day >= line.seconds.front() && day + seconds_per_day <= line.seconds.back() &&
                !std::ranges::binary_search(days, day)) {
                return {{}, day};
            }
        }
    }
    return {};
}

} // namespace

ClockFit fit_clock_changes(std::span<const ClockJump> jumps, const Timeline& line) {
    const auto merit = [&](const ClockFit& fit) {
        return fit.unexplained ? fit.unexplained->row : std::ssize(line.seconds) + (fit.missed_day ? 0 : 1);
    };
    ClockFit best = fit_region(regions.front(), jumps, line);
    for (const SummerTime& region : regions) {
        if (const ClockFit fit = fit_region(region, jumps, line); merit(fit) > merit(best)) {
            best = fit;
        }
    }
    return best;
}

} // namespace gridrisk
