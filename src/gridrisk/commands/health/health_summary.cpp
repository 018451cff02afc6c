#include "gridrisk/commands/health/health_output.hpp"
#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/health/dissolved_gases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace gridrisk {

namespace {

constexpr std::size_t ranked_rows = 10;

using Rows = std::vector<std::size_t>;
/// Each is a column's name and its heading.
using Shown = std::vector<std::pair<std::string, std::string>>;

Rows all_rows(const Sheet& sheet) {
    Rows rows(sheet.row_count);
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
}

/// What is not known is left blank.
std::string cell_text(const SheetColumn& column, std::size_t row) {
    if (column.type == ValueType::text) {
        return column.texts[row];
    }
    const double number = column.numbers[row];
    if (std::isnan(number) || (number == 0 && column.type == ValueType::int32)) {
        return {};
    }
    return number >= 1000 && number < 1e12 ? with_commas(number) : fmt::format("{:.4g}", number);
}

std::string section(const Sheet& sheet, const Rows& rows, const std::string& title, const Shown& shown,
                    std::size_t total = 0) {
    TextTable table(column(shown, [&](const auto& each) {
        return TextTable::Column{each.second, sheet[each.first].type == ValueType::text ? TextTable::left
                                                                                        : TextTable::right};
    }));
    for (const std::size_t row : rows) {
        table.add_row(column(shown, [&](const auto& each) { return cell_text(sheet[each.first], row); }));
    }
    return table.section(title, total);
}

std::string section(const Sheet& sheet, const std::string& title, const Shown& shown) {
    return section(sheet, all_rows(sheet), title, shown);
}

/// The rows with most in the first of some columns, and among equals in the next. Those with no value come
/// last.
std::string ranking(const Sheet& sheet, const std::vector<std::string>& by, const std::string& title,
                    const Shown& shown) {
    Rows rows = all_rows(sheet);
    for (const std::string& name : std::vector<std::string>(by.rbegin(), by.rend())) {
        const std::vector<double>& values = sheet[name].numbers;
        std::ranges::stable_sort(rows, std::greater{}, [&](std::size_t row) {
            return std::isnan(values[row]) ? -HUGE_VAL : values[row];
        });
    }
    rows.resize(std::min(rows.size(), ranked_rows));
    return section(sheet, rows, title, shown, sheet.row_count);
}

/// The transformers whose last sample passed a limit, the most urgent first.
std::string raised_gases(const Fleet& fleet, std::span<const ModeHealth> health) {
    std::vector<const AssetHealth*> raised;
    for (std::size_t mode = 0; mode < health.size(); ++mode) {
        const auto* model = std::get_if<ConditionModel>(&fleet.modes[mode].model);
        for (const AssetHealth& asset : health[mode].assets) {
            if (asset.latest && asset.latest->status > 0 && model->rules.has_gases()) {
                raised.push_back(&asset);
            }
        }
    }
    std::ranges::stable_sort(raised, std::greater{}, [](const AssetHealth* asset) {
        return std::tuple{asset->latest->state, asset->latest->fault, asset->latest->status};
    });
    TextTable table({{"Asset", TextTable::left},
                     {"Sampled", TextTable::left},
                     {"Status", TextTable::right},
                     {"Limit passed", TextTable::left},
                     {"Duval's triangle", TextTable::left}});
    for (const AssetHealth* asset : std::span(raised).first(std::min(raised.size(), ranked_rows))) {
        const Reading& latest = *asset->latest;
        table.add_row({fleet.assets[asset->asset].name, date_text(latest.time),
                       std::to_string(latest.status + 1), latest.rule, fault_text(latest.fault)});
    }
    return table.section("Dissolved gases above their limits", raised.size());
}

std::string sections(std::span<const Sheet> sheets, double confidence) {
    const auto sheet = [&](const std::string& name) -> const Sheet& {
        return *std::ranges::find(sheets, "/health/" + name, &Sheet::path);
    };
    const std::string interval = fmt::format("{:g}% from", 100 * confidence);
    Rows likely = all_rows(sheet("task_states"));
    std::erase_if(likely,
                  [&](std::size_t row) { return sheet("task_states")["probability"].numbers[row] < 0.005; });
    // clang-format off
    return section(sheet("modes"), "Failure modes",
                   {{"mode", "Mode"}, {"model", "Model"}, {"method", "Method"}, {"data", "Data"},
                    {"assets", "Assets"}}) +
           section(sheet("transitions"), "Rates between states",
                   {{"mode", "Mode"}, {"from_state", "State"}, {"to_state", "To state"},
                    {"rate_per_year", "Per year"}, {"rate_low", interval}, {"rate_high", "to"}}) +
           section(sheet("states"), "From each state",
                   {{"mode", "Mode"}, {"state", "State"}, {"departures", "Seen to leave"},
                    {"time_to_failure", "Steps to failure"}, {"time_to_failure_years", "Years"},
                    {"failure_probability", "Failure probability"}}) +
           section(sheet("weibull"), "Weibull hazards",
                   {{"mode", "Mode"}, {"failures", "Failures"}, {"shape", "Shape"}, {"shape_low", interval},
                    {"shape_high", "to"}, {"scale_years", "Scale, years"}, {"scale_low", interval},
                    {"scale_high", "to"}}) +
           section(sheet("task_states"), likely, "Where tasks return an asset",
                   {{"task", "Task"}, {"mode", "Mode"}, {"cases", "Cases"}, {"state", "State"},
                    {"probability", "Probability"}}) +
           ranking(sheet("assets"), {"failure_probability", "state", "status"}, "Most likely to fail",
                   {{"asset", "Asset"}, {"mode", "Mode"}, {"state", "State"}, {"age_years", "Age, years"},
                    {"failure_probability", "Failure probability"}, {"time_to_failure_years", "Years left"}}) +
           ranking(sheet("tasks"), {"probability_reduction"}, "Tasks that lower it most",
                   {{"asset", "Asset"}, {"mode", "Mode"}, {"task", "Task"},
                    {"probability_reduction", "Reduction"}, {"life_extension_years", "Years gained"}});
    // clang-format on
}

std::string size_of(const Fleet& fleet) {
    return (fleet.assets.empty() ? "" : counted(fleet.assets.size(), "asset") + " with ") +
           counted(fleet.modes.size(), "failure mode") +
           (fleet.now == 0 ? "" : " on " + date_text(fleet.now));
}

} // namespace

std::string health_text(const std::string& study, const AssessedFleet& assessed,
                        std::span<const Sheet> sheets) {
    const Fleet& fleet = assessed.fleet;
    return fmt::format("{}: {}\nFailure probabilities are within {} of {:g} days.\n", printable(study),
                       size_of(fleet), counted(fleet.horizon.steps, "step"), fleet.horizon.step_days) +
           sections(sheets, assessed.confidence) + raised_gases(fleet, assessed.health);
}

} // namespace gridrisk
