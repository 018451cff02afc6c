#include "gridrisk/study/fleet/lifetime_table.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/grid_tables/asset_columns.hpp"
#include "gridrisk/io/tables/cell_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double oldest = 1e6;

/// A unit that still works, or was taken out while it worked, is censored.
bool read_failed(const Table& table, int index) {
    static const std::vector<std::string> failed{"failed", "failure", "f"};
    static const std::vector<std::string> censored{"censored", "suspended", "suspension",
                                                   "s",        "inservice", "working"};
    const NamedRow row(table, index);
    const bool is_inverse = !table.has_column("failed");
    const std::string_view column = is_inverse ? "censored" : "failed";
    const std::string word = folded(row.text(column));
    if (contains(failed, word) || contains(censored, word)) {
        return contains(failed, word);
    }
    return table.flag(index, table.column(column)) != is_inverse;
}

/// How many units a row stands for.
std::size_t read_count(const Table& table, int row) {
    constexpr std::int64_t most = 100'000;
    const int column = table.column("count");
    const std::int64_t count = table.text(row, column).empty() ? 1 : table.whole_number(row, column);
    if (count < 0 || count > most) {
        throw table.bad_cell(row, column, fmt::format("0 to {} units", most));
    }
    return count;
}

/// The step to which the ages were rounded: a year, a tenth, a hundredth, or else a day.
double resolution_years(std::span<const Lifetime> lifetimes) {
    for (const double step : {1.0, 0.1, 0.01}) {
        if (std::ranges::all_of(lifetimes, [&](const Lifetime& life) {
                return std::abs(std::remainder(life.exit_years, step)) < 1e-9;
            })) {
            return step;
        }
    }
    return 1 / days_per_year;
}

} // namespace

std::vector<Lifetime> read_lifetimes(TextFile file, InputLog& log) {
    const ColumnSpecs columns{{"age_years",
                               {"exit age", "age at exit", "age at failure", "age", "time", "lifetime",
                                "life", "duration", "exit"}},
                              {"failed", {"event", "failure", "event observed", "observed", "status"}},
                              {"censored", {"is censored", "right censored", "suspended"}},
                              {"entry_age_years",
                               {"entry age", "age at entry", "entry", "entry time", "start age",
                                "truncation age", "initial age", "t0"}},
                              {"count", {"quantity", "qty", "number of units"}}};
    const Table table(std::move(file), {columns.front()}, log, columns);
    table.require_rows("unit");
    if (!table.has_column("censored")) {
        table.required_column("failed");
    }
    refuse_lookalike(table, columns, "entry_age_years",
                     {"entry", "enter", "truncat", "startage", "agestart", "ageatstart", "age"});

    std::vector<Lifetime> lifetimes;
    table.for_each_row([&](int index) {
        const NamedRow row(table, index);
        Lifetime life{0, row.number("age_years", 0, oldest), read_failed(table, index)};
        if (!row.text("entry_age_years").empty()) {
            life.entry_years = row.number("entry_age_years", 0, oldest);
        }
        if (life.exit_years < life.entry_years) {
            throw row.bad_cell("age_years", fmt::format("at least {}, the age at entry", life.entry_years));
        }
        // One that worked when it was seen for no time tells nothing.
        if (life.failed || life.exit_years > life.entry_years) {
            lifetimes.insert(lifetimes.end(), read_count(table, index), life);
        }
    });
    if (lifetimes.empty()) {
        throw InputError({table.file()},
                         "no unit was seen for any time; expected an age above that at entry");
    }
    // An age of 0 stands for some time within the first step.
    const double first_step = resolution_years(lifetimes);
    for (Lifetime& life : lifetimes) {
        life.exit_years = life.exit_years > 0 ? life.exit_years : first_step / 2;
    }
    return lifetimes;
}

} // namespace gridrisk
