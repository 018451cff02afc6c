#include "gridrisk/io/grid_tables/shape_tables.hpp"

#include "gridrisk/io/tables/table.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

/// From 0, for a cell that counts from 1.
int read_place(const Table& table, int row, std::string_view name, int least, int most) {
    return NamedRow(table, row).whole_number(name, least, most) - 1;
}

/// `first_NAME` to `last_NAME`, from 0 and without its end. What is not given is the first or the last.
std::pair<int, int> read_range(const Table& table, int row, const std::string& name, int count) {
    const int first = table.has(row, "first_" + name) ? read_place(table, row, "first_" + name, 1, count) : 0;
    return {first, table.has(row, "last_" + name)
                       ? read_place(table, row, "last_" + name, first + 1, count) + 1
                       : count};
}

void require_some_load(const Table& table) {
    for (int row = 0; row < table.row_count(); ++row) {
        if (table.amount(row, "factor") > 0) {
            return;
        }
    }
    throw InputError({table.file()}, "no factor is above 0; expected at least one");
}

std::vector<double> read_numbered(const Table& table, const std::string& name, int count) {
    constexpr double missing = -1;
    std::vector<double> factors(count, missing);
    table.for_each_row([&](int row) {
        double& factor = factors[read_place(table, row, name, 1, count)];
        if (factor != missing) {
            throw table.bad_cell(row, name, fmt::format("each {} once", name));
        }
        factor = table.amount(row, "factor");
    });
    if (const auto gap = std::ranges::find(factors, missing); gap != factors.end()) {
        throw InputError({table.file()},
                         fmt::format("{0} {1} has no row; expected one for each {0} from 1 to {2}", name,
                                     gap - factors.begin() + 1, count));
    }
    require_some_load(table);
    return factors;
}

std::string describe_hour(int day, int hour) {
    return fmt::format("hour {} of day {} in week {}", hour + 1, day % LoadShapes::days + 1,
                       day / LoadShapes::days + 1);
}

} // namespace

std::vector<double> read_weekly_shape(TextFile file, InputLog& log) {
    const Table table(std::move(file), {"week", "factor"}, log);
    table.require_rows("week");
    return read_numbered(table, "week", table.row_count());
}

std::array<double, LoadShapes::days> read_daily_shape(TextFile file, InputLog& log) {
    std::array<double, LoadShapes::days> factors{};
    std::ranges::copy(read_numbered(Table(std::move(file), {"day", "factor"}, log), "day", LoadShapes::days),
                      factors.begin());
    return factors;
}

std::vector<std::array<double, LoadShapes::hours>> read_hourly_shape(TextFile file, int weeks,
                                                                     InputLog& log) {
    const Table table(std::move(file), {"hour", "factor"}, log,
                      {"first_week", "last_week", "first_day", "last_day"});
    std::vector<std::array<double, LoadShapes::hours>> factors(static_cast<std::size_t>(weeks) *
                                                               LoadShapes::days);
    std::vector<std::array<int, LoadShapes::hours>> lines(factors.size());
    table.for_each_row([&](int row) {
        const int hour = read_place(table, row, "hour", 1, LoadShapes::hours);
        const double factor = table.amount(row, "factor");
        const auto [first_week, end_week] = read_range(table, row, "week", weeks);
        const auto [first_day, end_day] = read_range(table, row, "day", LoadShapes::days);
        for (int week = first_week; week < end_week; ++week) {
            for (int day = week * LoadShapes::days + first_day; day < week * LoadShapes::days + end_day;
                 ++day) {
                if (lines[day][hour] > 0) {
                    throw InputError(table.where(row),
                                     fmt::format("{} has a factor already, on line {}; expected one",
                                                 describe_hour(day, hour), lines[day][hour]));
                }
                lines[day][hour] = table.line(row);
                factors[day][hour] = factor;
            }
        }
    });
    for (int day = 0; day < std::ssize(lines); ++day) {
        if (const auto hour = std::ranges::find(lines[day], 0) - lines[day].begin();
            hour < LoadShapes::hours) {
            throw InputError({table.file()}, describe_hour(day, static_cast<int>(hour)) +
                                                 " has no factor; expected one for every hour");
        }
    }
    require_some_load(table);
    return factors;
}

} // namespace gridrisk
