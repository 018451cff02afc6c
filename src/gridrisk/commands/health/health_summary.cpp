#include "gridrisk/commands/health/health_summary.hpp"

#include "gridrisk/core/calendar_date.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/health/dissolved_gases.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/commands/health/health_sheets.hpp"
#include "gridrisk/study/run/answer_json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t ranked_rows = 10;

/// What is not known is left blank.
std::string cell_text(const Sheet::Cell& cell) {
    if (const double* number = std::get_if<double>(&cell)) {
        if (std::isnan(*number)) {
            return {};
        }
        return *number >= 1000 && *number < 1e12 ? with_commas(*number) : fmt::format("{:.4g}", *number);
    }
    if (const int* count = std::get_if<int>(&cell)) {
        return *count == 0 ? "" : std::to_string(*count);
    }
    return std::get<std::string>(cell);
}

/// Each is a column's name and its heading.
using Shown = std::vector<std::pair<std::string, std::string>>;

std::string section(const Sheet& sheet, const std::string& title, const Shown& shown, std::size_t total = 0) {
    std::vector<TextTable::Column> columns;
    for (const auto& [name, heading] : shown) {
        const bool is_text = sheet.columns.at(sheet.place_of(name)).units == "text";
        columns.push_back({heading, is_text ? TextTable::left : TextTable::right});
    }
    TextTable table(std::move(columns));
    for (const auto& row : sheet.rows) {
        std::vector<std::string> cells;
        for (const auto& [name, heading] : shown) {
            cells.push_back(cell_text(row[sheet.place_of(name)]));
        }
        table.add_row(std::move(cells));
    }
    return table.section(title, total);
}

/// The rows with most in a column, and among equals the worst state and status. Those with no value come
/// last.
std::string ranking(Sheet sheet, std::string_view by, const std::string& title, const Shown& shown) {
    const std::size_t total = sheet.rows.size();
    std::ranges::stable_sort(sheet.rows, std::greater{}, [&](const auto& row) {
        const double value = std::get<double>(row[sheet.place_of(by)]);
        const auto count = [&](std::string_view name) {
            const std::size_t place = sheet.place_of(name);
            return place < row.size() ? std::get<int>(row[place]) : 0;
        };
        return std::tuple{std::isnan(value) ? -2 : value, count("state"), count("status")};
    });
    sheet.rows.resize(std::min(total, ranked_rows));
    return section(sheet, title, shown, total);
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

std::string sections(const std::vector<Sheet>& sheets, double confidence) {
    const auto sheet = [&](std::string_view name) { return *std::ranges::find(sheets, name, &Sheet::name); };
    const std::string interval = fmt::format("{:g}% from", 100 * confidence);
    Sheet likely_states = sheet("task_states");
    std::erase_if(likely_states.rows, [](const auto& row) { return std::get<double>(row.back()) < 0.005; });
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
           section(likely_states, "Where tasks return an asset",
                   {{"task", "Task"}, {"mode", "Mode"}, {"cases", "Cases"}, {"state", "State"},
                    {"probability", "Probability"}}) +
           ranking(sheet("assets"), "failure_probability", "Most likely to fail",
                   {{"asset", "Asset"}, {"mode", "Mode"}, {"state", "State"}, {"age_years", "Age, years"},
                    {"failure_probability", "Failure probability"}, {"time_to_failure_years", "Years left"}}) +
           ranking(sheet("tasks"), "probability_reduction", "Tasks that lower it most",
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

Answer health_answer(const Study& study, const Fleet& fleet, std::span<const ModeHealth> health,
                     const RunRecord& run) {
    const std::vector<Sheet> sheets = health_sheets(fleet, health);
    const double confidence = study.settings->number("health.confidence");
    const std::vector<double> steps = time_to_failure(health);
    Json json{{"study", study.name},
              {"time_to_failure", steps},
              {"time_to_failure_from_new", steps.empty() ? Json() : Json(steps.front())},
              {"failures_per_year", failures_per_year(health)},
              {"date", fleet.now == 0 ? Json() : Json(date_text(fleet.now))},
              {"step_days", fleet.horizon.step_days},
              {"horizon_steps", fleet.horizon.steps},
              {"confidence", confidence}};
    for (const Sheet& sheet : sheets) {
        json[sheet.name] = json_rows<Json>(sheet);
    }
    const std::string text = fmt::format(
        "{}: {}\nFailure probabilities are within {} of {:g} days.\n{}\nWrote {}\n", printable(study.name),
        size_of(fleet), counted(fleet.horizon.steps, "step"), fleet.horizon.step_days,
        sections(sheets, confidence) + raised_gases(fleet, health), printable(run.result.string()));
    return {text, answer_json(std::move(json), study, run),
            std::ranges::all_of(health, &ModeHealth::converged) ? ExitStatus::done : ExitStatus::unsound};
}

} // namespace gridrisk
