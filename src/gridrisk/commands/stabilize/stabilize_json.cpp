#include "gridrisk/core/number.hpp"
#include "gridrisk/study/run/answer_json.hpp"
#include "gridrisk/commands/stabilize/stabilize_summary.hpp"

#include <nlohmann/json.hpp>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

/// Counts are kept as numbers like the rest, but printed without a point.
Json plain(double value) {
    const std::optional<std::int64_t> whole = as_whole_number(value);
    return whole ? Json(*whole) : Json(value);
}

void add_numbers(Json& object, const std::vector<Outcome>& numbers) {
    for (const Outcome& number : numbers) {
        object[number.name] = plain(number.value);
    }
}

Json margins_json(const Margins& margins) {
    Json object;
    for (const MarginColumn& margin : margin_columns) {
        object[margin.name] = plain(margins.*margin.value);
    }
    return object;
}

void add_answer(Json& object, const StabilizeStudy& setup, const GridLabels& labels,
                const ScenarioOutcome& outcome) {
    const Stabilization& found = *outcome.stabilization;
    object["search"] = status_name(found.search);
    object["after"] = margins_json(outcome.after);
    for (const Quantity quantity : all_quantities) {
        object["penalties"][name_of(quantity)] = {{"before", found.before.score.penalties[quantity]},
                                                  {"after", found.after.score.penalties[quantity]}};
    }
    const PathRange range(found.after.score.path, setup.grid.settings.frequency_hz);
    object["path"] = {{"max_angle_deg", range.max_angle_deg},
                      {"min_voltage_pu", range.min_voltage_pu},
                      {"max_voltage_pu", range.max_voltage_pu},
                      {"min_frequency_hz", range.min_frequency_hz},
                      {"max_frequency_hz", range.max_frequency_hz}};
    Json& actions = object["actions"] = Json::array();
    for (const ActionRow& action : labels.actions(outcome)) {
        actions.push_back({{"element", action.element},
                           {"label", action.label},
                           {"control", action.control},
                           {"change_pu", action.change_pu()},
                           {"change_mw", action.change_mw},
                           {"benefit", action.benefit}});
    }
}

Json scenario_json(const StabilizeStudy& setup, const GridLabels& labels, const ScenarioOutcome& outcome) {
    Json object{{"scenario", outcome.name}, {"emergency", name_of(outcome.aftermath.end)}};
    add_numbers(object, outcome.numbers());
    object["before"] = margins_json(outcome.before);
    if (outcome.stabilization) {
        object["answer"] = name_of(outcome.stabilization->end);
    }
    if (outcome.has_answer()) {
        add_answer(object, setup, labels, outcome);
    }
    object["cautions"] = cautions(setup, outcome);
    object["failure"] = outcome.failure();
    return object;
}

} // namespace

std::string stabilize_json(const StabilizeReport& report) {
    const auto& [study, setup, outcomes, run] = report;
    const GridLabels labels(setup.grid.network);
    Json summary{{"study", study.name},
                 {"buses", setup.grid.network.buses.size()},
                 {"machines", setup.grid.machines.size()},
                 {"states", Dae(setup.grid, setup.grid.initial).size()}};
    const Outcomes total = total_outcomes(outcomes);
    add_numbers(summary, total.numbers);
    summary["failure"] = total.failure;
    for (const ScenarioOutcome& outcome : outcomes) {
        summary["scenarios"].push_back(scenario_json(setup, labels, outcome));
    }
    return answer_json(std::move(summary), study, run);
}

} // namespace gridrisk
