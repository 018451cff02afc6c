#include "gridrisk/commands/stabilize/stabilize_results.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk {
namespace {

constexpr std::size_t events_shown = 15;
constexpr std::size_t actions_shown = 12;
constexpr std::size_t scenarios_shown = 30;
constexpr auto right = TextTable::right;

std::string figure(double value, int decimals) {
    return std::isnan(value) ? "" : with_commas(value, decimals);
}

std::string change(double value, int decimals) {
    return std::isnan(value) ? "" : fmt::format("{:+.{}f}", value, decimals);
}

/// Events of one kind and cause at one instant share a row.
std::string event_section(const GridLabels& labels, const std::vector<Event>& events) {
    TextTable table({{"time, s", right}, {"event"}, {"cause"}, {"element"}, {"label"}, {"MW", right}});
    std::size_t rows = 0;
    for (auto first = events.begin(); first != events.end(); ++rows) {
        const auto end = std::find_if(first, events.end(), [&](const Event& event) {
            return event.time_s != first->time_s || event.kind != first->kind ||
                   event.cause != first->cause || event.element.kind != first->element.kind;
        });
        const double mw =
            std::accumulate(first, end, 0.0, [](double sum, const Event& event) { return sum + event.mw; });
        if (rows < events_shown) {
            const auto [element, label] = labels(first->element);
            const std::string others = end - first > 1 ? fmt::format(" and {} more", end - first - 1) : "";
            table.add_row({figure(first->time_s, 2), std::string(name_of(first->kind)),
                           std::string(name_of(first->cause)), element + others, label,
                           mw != 0 ? figure(mw, 0) : ""});
        }
        first = end;
    }
    return table.section("Events", rows);
}

std::string aftermath_line(const ScenarioOutcome& outcome) {
    const Damage& lost = outcome.damage;
    return fmt::format("\n{} at {:.1f} s. Lost: {}, {}, {} and {} MW of load.\n",
                       std::array{"Settled", "Still moving", "Collapsed"}.at(position(outcome.aftermath.end)),
                       outcome.aftermath.end_s, counted(lost.branches, "branch", "branches"),
                       counted(lost.units, "unit"), counted(lost.loads, "whole load"),
                       figure(lost.load_mw, 0));
}

std::string margin_section(const ScenarioOutcome& outcome) {
    TextTable table({{""}, {outcome.has_answer() ? "no action" : "", right}, {"with the actions", right}});
    for (const MarginColumn& margin : margin_columns) {
        if (const std::string units = margin.units; !std::isnan(outcome.before.*margin.value)) {
            table.add_row({margin.title + (units == "1" ? "" : ", " + units),
                           figure(outcome.before.*margin.value, margin.decimals),
                           figure(outcome.after.*margin.value, margin.decimals)});
        }
    }
    return table.section("At the end");
}

std::string penalty_section(const Stabilization& found) {
    TextTable table({{"kind"}, {"no action", right}, {"with the actions", right}});
    const auto add_row = [&](const char* name, std::span<const Quantity> quantities) {
        table.add_row({name, figure(found.before.score.penalties.sum(quantities), 3),
                       figure(found.after.score.penalties.sum(quantities), 3)});
    };
    const auto add_rows = [&](std::span<const Quantity> quantities) {
        for (const Quantity& quantity : quantities) {
            add_row(name_of(quantity), {&quantity, 1});
        }
    };
    add_rows(paper_quantities);
    add_row("= penalty", paper_quantities);
    add_rows(added_quantities);
    add_row("= objective", all_quantities);
    return table.section("Penalties");
}

std::string action_section(const GridLabels& labels, const std::vector<ControlAction>& actions,
                           double ramp_s) {
    TextTable table({{"rank", right},
                     {"element"},
                     {"label"},
                     {"control"},
                     {"MW", right},
                     {"p.u.", right},
                     {"benefit", right}});
    for (std::size_t at = 0; at < std::min(actions.size(), actions_shown); ++at) {
        const ControlAction& action = actions[at];
        const auto [element, label] = labels(action.control.element);
        table.add_row({std::to_string(at + 1), element, label, std::string(name_of(action.control.kind)),
                       change(change_mw(action), 1), change(action.target - action.control.start, 3),
                       figure(action.benefit, 3)});
    }
    return table.section(fmt::format("Actions, to be ramped together over {} s", ramp_s), actions.size());
}

std::string search_lines(const StabilizeStudy& study, const ScenarioOutcome& outcome) {
    const Stabilization& found = *outcome.stabilization;
    const PathRange range(found.after.score.path, study.grid.settings.frequency_hz);
    return fmt::format(
        "\n{} of {} moved in {}; they restore {} MW of load and shed {} MW.\n"
        "Simulated again at a tighter tolerance, the ramp {} the path limits:\n"
        "{:.3f} to {:.3f} p.u., {:.2f} to {:.2f} Hz, and rotor angles within {:.1f} degrees.\n",
        found.actions.size(), counted(found.controls.size(), "control"),
        counted(outcome.iterations(), "iteration"), figure(outcome.load_moved_mw(1), 0),
        figure(outcome.load_moved_mw(-1), 0), found.end == StabilizationEnd::verified ? "keeps" : "BREAKS",
        range.min_voltage_pu, range.max_voltage_pu, range.min_frequency_hz, range.max_frequency_hz,
        range.max_angle_deg);
}

std::string one_scenario(const StabilizeStudy& study, const ScenarioOutcome& outcome) {
    const GridLabels labels(study.grid.network);
    std::string text =
        event_section(labels, outcome.aftermath.events) + aftermath_line(outcome) + margin_section(outcome);
    if (outcome.has_answer()) {
        text += penalty_section(*outcome.stabilization) +
                action_section(labels, outcome.stabilization->actions, study.ramp.ramp_s) +
                search_lines(study, outcome);
    }
    return text;
}

std::string scenario_section(const std::vector<ScenarioOutcome>& outcomes) {
    TextTable table({{"scenario"},
                     {"end"},
                     {"at, s", right},
                     {"branches lost", right},
                     {"units lost", right},
                     {"MW lost", right},
                     {"overloads", right},
                     {"then", right},
                     {"penalty", right},
                     {"then", right}});
    for (const ScenarioOutcome& each :
         std::span(outcomes).first(std::min(outcomes.size(), scenarios_shown))) {
        table.add_row({each.name, std::string(name_of(each.aftermath.end)), figure(each.aftermath.end_s, 1),
                       std::to_string(each.damage.branches), std::to_string(each.damage.units),
                       figure(each.damage.load_mw, 0), figure(each.before.overloaded_branches, 0),
                       figure(each.after.overloaded_branches, 0), figure(each.penalty_before(), 3),
                       figure(each.penalty_after(), 3)});
    }
    return table.section("Scenarios", outcomes.size());
}

} // namespace

std::string stabilize_text(const std::string& name, const StabilizeStudy& study,
                           const std::vector<ScenarioOutcome>& outcomes) {
    std::string text =
        fmt::format("{}: {} on {} and {}\n", printable(name), counted(outcomes.size(), "scenario"),
                    counted(study.grid.network.buses.size(), "bus", "buses"),
                    counted(study.grid.machines.size(), "machine"));
    text += outcomes.size() == 1 ? one_scenario(study, outcomes.front()) : scenario_section(outcomes);
    std::string notes;
    for (const ScenarioOutcome& outcome : outcomes) {
        const std::string prefix = outcomes.size() == 1 ? "" : printable(outcome.name) + ": ";
        for (const std::string& caution : outcome.cautions(study.emergency.relays)) {
            notes += fmt::format("Caution: {}{}.\n", prefix, caution);
        }
        if (!outcome.failure().empty()) {
            notes += fmt::format("FAILED: {}{}.\n", prefix, printable(outcome.failure()));
        }
    }
    return text + (notes.empty() ? "" : "\n" + notes);
}

} // namespace gridrisk
