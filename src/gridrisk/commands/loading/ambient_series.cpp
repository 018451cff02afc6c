#include "gridrisk/commands/loading/transformer_flows.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/series/series.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>

namespace gridrisk {
namespace {

using Times = std::vector<TimeStamp>;

/// A weather file has other temperatures too, such as the dew point.
int find_air_column(const Series& air) {
    for (const char* name :
         {"ambient_c", "ambient", "ambient temperature", "ambient temp", "air temperature", "air temp", "air",
          "dry bulb", "dry bulb temperature", "temperature_2m", "t2m", "temperature", "temp"}) {
        if (const std::optional<int> found = air.find(name)) {
            return *found;
        }
    }
    if (air.columns().size() != 1) {
        throw InputError(
            {air.file()},
            fmt::format("there are the columns {}; expected one alone, or one named \"ambient_c\"",
                        listed(column(column(air.columns(), &SeriesColumn::header), in_quotes))));
    }
    return 0;
}

/// Where only one side has offsets, puts the flows' times on the air's clock. Without the study's word, a
/// local offset is taken to be that of both, but UTC is no sign of where the other was measured.
void settle_clocks(Times& times, const Series& air, std::optional<double> utc_offset_hours) {
    const bool has_offsets = times.front().offset.has_value();
    if (has_offsets == air.has_offsets()) {
        return;
    }
    if (utc_offset_hours) {
        const auto offset = static_cast<int>(std::lround(*utc_offset_hours * seconds_per_hour));
        for (TimeStamp& time : times) {
            time = {time.seconds + offset - time.offset.value_or(offset), offset};
        }
        return;
    }
    bool is_utc =
        std::ranges::all_of(times, [](const TimeStamp& time) { return time.offset.value_or(0) == 0; });
    for (int step = 0; step < air.steps(); ++step) {
        is_utc = is_utc && air.time(step).offset.value_or(0) == 0;
    }
    if (is_utc) {
        throw InputError(
            {air.file()},
            fmt::format("the times of the {} are in UTC, and those of the {} have no offset; expected "
                        "offsets in both, or that one as loading.utc_offset_hours",
                        has_offsets ? "flows" : "air", has_offsets ? "air" : "flows"));
    }
}

std::chrono::year_month_day date_of(const TimeStamp& time) {
    return std::chrono::floor<std::chrono::days>(
        std::chrono::sys_seconds(std::chrono::seconds(time.seconds)));
}

/// The air's step at this day and time of any year. 29 February may become 1 March.
std::optional<int> step_in_any_year(const Series& air, const TimeStamp& time) {
    const std::chrono::year_month_day date = date_of(time);
    const std::chrono::year first = date_of(air.time(0)).year() - std::chrono::years(1);
    for (auto year = date_of(air.time(air.steps() - 1)).year() + std::chrono::years(1); year >= first;
         --year) {
        const std::int64_t day =
            std::chrono::sys_days(year / date.month() / date.day()).time_since_epoch().count();
        if (const auto step = air.step_at({day * seconds_per_day + time_of_day(time.seconds), time.offset})) {
            return step;
        }
    }
    return std::nullopt;
}

/// The air's step for each of `parts` equal parts of each hour.
std::vector<int> steps_by_time(const Series& air, const Times& hours, int parts, InputLog& log) {
    const bool is_other_year =
        std::ranges::none_of(hours, [&](const TimeStamp& time) { return air.step_at(time).has_value(); });
    const auto find = [&](const TimeStamp& time, std::int64_t later) {
        const TimeStamp moved{time.seconds + later, time.offset};
        return is_other_year ? step_in_any_year(air, moved) : air.step_at(moved);
    };
    std::vector<int> steps;
    std::vector<std::string> filled;
    for (const TimeStamp& hour : hours) {
        bool is_filled = false;
        for (int part = 0; part < parts; ++part) {
            const std::int64_t within = part * seconds_per_hour / parts;
            std::optional<int> step = find(hour, within);
            // Files for the same days in two time zones differ by some hours at each end.
            for (const std::int64_t day : {-seconds_per_day, seconds_per_day}) {
                is_filled = is_filled || !step;
                step = step ? step : find(hour, within + day);
            }
            steps.push_back(step.value_or(-1));
        }
        if (is_filled) {
            filled.push_back(time_stamp_text(hour));
        }
    }
    if (constexpr std::size_t widest_zone_hours = 14;
        filled.size() > widest_zone_hours || std::ranges::min(steps) < 0) {
        throw InputError(
            {air.file()},
            fmt::format("goes from {} to {}; expected the air of the flows' hours too, and it lacks {}",
                        air.hour_labels().front(), air.hour_labels().back(), listed(filled, 2)));
    }
    if (!filled.empty()) {
        log.warn({air.file()}, fmt::format("{} beyond its ends took the air of a day before or after: {}",
                                           counted(filled.size(), "hour"), listed(filled, filled.size())));
    }
    if (is_other_year) {
        log.assumptions.emplace_back(
            "The air is that of the same day and time in another year (loading.ambient_series).");
    }
    return steps;
}

std::vector<int> steps_by_number(const Series& air, const TransformerFlows& flows, int parts) {
    if (air.hours() < flows.hours.back()) {
        throw InputError({air.file()},
                         fmt::format("has {}; expected one for each hour up to {}, the last of the flows",
                                     counted(air.hours(), "row"), flows.hours.back()));
    }
    std::vector<int> steps;
    for (const int hour : flows.hours) {
        for (int part = 0; part < parts; ++part) {
            steps.push_back((hour - 1) * air.steps_per_hour() + part * air.steps_per_hour() / parts);
        }
    }
    return steps;
}

} // namespace

std::vector<double> read_ambient_series(TextFile file, const TransformerFlows& flows,
                                        std::optional<double> utc_offset_hours, InputLog& log) {
    const Series air(std::move(file), log);
    const int at = find_air_column(air);
    const std::vector<double> celsius = air.values_in(at, "degC", log);

    // Each part of an hour lies within one step of both series.
    const int parts = std::lcm(flows.steps_per_hour, air.steps_per_hour());
    std::vector<int> steps;
    if (Times times = flows.dated_times(); air.has_dates() && !times.empty()) {
        settle_clocks(times, air, utc_offset_hours);
        steps = steps_by_time(air, times, parts, log);
    } else {
        steps = steps_by_number(air, flows, parts);
    }

    const int parts_in_step = parts / flows.steps_per_hour;
    std::vector<double> means(steps.size() / parts_in_step);
    for (std::size_t part = 0; const int step : steps) {
        if (constexpr double extreme_c = 70; std::abs(celsius[step]) > extreme_c) {
            throw InputError(air.where(step, at), fmt::format("the air is at {0}; expected degrees Celsius, "
                                                              "from -{1} to {1}, or (F) or (K) in the header",
                                                              celsius[step], extreme_c));
        }
        means[part++ / parts_in_step] += celsius[step] / parts_in_step;
    }
    return means;
}

} // namespace gridrisk
