#include "gridrisk/commands/stabilize/stabilize_outcome.hpp"

#include "gridrisk/core/column.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

std::string collapse_reason(const Aftermath& aftermath) {
    switch (aftermath.events.back().cause) {
    case EventCause::load_lost:
        return "too much of the load is lost";
    case EventCause::out_of_step:
        return "a machine falls out of step";
    default:
        return "the network equations have no solution";
    }
}

} // namespace

EmergencyRun run_emergency(const StabilizeStudy& study, std::size_t place) {
    return study.saved.empty()
               ? simulate_emergency(study.grid, study.scenarios[place].disturbances, study.emergency)
               : EmergencyRun{study.saved[place], {}};
}

ScenarioOutcome::ScenarioOutcome(const StabilizeStudy& study, std::size_t place, EmergencyRun run)
    : name(study.scenarios[place].name), aftermath(std::move(run.aftermath)),
      damage(assess_damage(study.grid, aftermath.state)),
      before(final_margins(study.grid, has_state() ? std::move(run.trajectory) : Trajectory())),
      after(final_margins(study.grid, {})) {}

void ScenarioOutcome::take(const DynamicGrid& grid, Stabilization found) {
    stabilization = std::move(found);
    if (has_answer()) {
        before = final_margins(grid, stabilization->before.trajectory);
        after = final_margins(grid, stabilization->after.trajectory);
    }
    stabilization->before.trajectory = {};
    stabilization->after.trajectory = {};
}

double ScenarioOutcome::penalty_before() const {
    return has_answer() ? stabilization->before.score.penalty() : unknown;
}

double ScenarioOutcome::penalty_after() const {
    return has_answer() ? stabilization->after.score.penalty() : unknown;
}

double ScenarioOutcome::load_moved_mw(double sign) const {
    if (!has_answer()) {
        return unknown;
    }
    double sum = 0;
    for (const auto& [control, target, benefit] : stabilization->actions) {
        if (control.kind == ControlKind::load) {
            sum += std::max(0.0, sign * (target - control.start) * control.mw_per_unit);
        }
    }
    return sum;
}

std::string ScenarioOutcome::failure() const {
    if (!error.empty()) {
        return error;
    }
    if (!has_state()) {
        return fmt::format("the grid collapses at {:.2f} s: {}", aftermath.end_s, collapse_reason(aftermath));
    }
    if (!stabilization || stabilization->end == StabilizationEnd::verified) {
        return "";
    }
    if (stabilization->end == StabilizationEnd::start_beyond_limits) {
        return "the emergency leaves the grid beyond a path limit, so no ramp can keep them all";
    }
    return has_answer() ? "no ramp was found that keeps the path limits"
                        : "the grid runs away within stabilize.horizon_s, even with no action";
}

std::vector<Outcome> ScenarioOutcome::numbers() const {
    const auto whole = [](auto count) { return static_cast<double>(count); };
    const bool searched = stabilization && !stabilization->history.empty();
    return {{"end_s", "s", aftermath.end_s},
            {"steps", "1", whole(aftermath.steps)},
            {"branches_lost", "1", whole(damage.branches)},
            {"units_lost", "1", whole(damage.units)},
            {"loads_lost", "1", whole(damage.loads)},
            {"buses_lost", "1", whole(damage.buses)},
            {"load_lost_mw", "MW", damage.load_mw},
            {"controls", "1", stabilization ? whole(stabilization->controls.size()) : 0},
            {"variables", "1", stabilization ? whole(stabilization->chosen.size()) : 0},
            {"iterations", "1", searched ? whole(stabilization->history.back().iteration) : 0},
            {"penalty_before", "1", penalty_before()},
            {"penalty_after", "1", penalty_after()},
            {"load_restored_mw", "MW", load_moved_mw(1)},
            {"load_shed_mw", "MW", load_moved_mw(-1)}};
}

Outcomes total_outcomes(const std::vector<ScenarioOutcome>& outcomes) {
    Outcomes total;
    const auto rows = column(outcomes, &ScenarioOutcome::numbers);
    for (std::size_t at = 0; at < rows.front().size(); ++at) {
        const Outcome& first = rows.front()[at];
        const Vector values = column(rows, [&](const auto& row) { return row[at].value; });
        const bool adds_up = first.units == "MW" || first.name.starts_with("penalty");
        const double value =
            std::accumulate(values.begin(), values.end(), unknown, [&](double so_far, double next) {
                return adds_up && !std::isnan(so_far + next) ? so_far + next : std::fmax(so_far, next);
            });
        total.numbers.push_back({first.name, first.units, value});
        if (adds_up) {
            total.lists.push_back(
                {"scenario_" + first.name, first.units, column(outcomes, &ScenarioOutcome::name), values});
        }
    }
    const auto collapsed = std::ranges::count(outcomes, false, &ScenarioOutcome::has_state);
    total.numbers.push_back({"collapsed", "1", static_cast<double>(collapsed)});
    for (const ScenarioOutcome& outcome : outcomes) {
        if (total.failure.empty() && !outcome.failure().empty()) {
            total.failure = outcome.name + ": " + outcome.failure();
        }
    }
    return total;
}

std::string GridLabels::label(GridElement element) const {
    switch (element.kind) {
    case GridElement::Kind::none:
        return "";
    case GridElement::Kind::branch:
        return labels_.branches[BranchIndex{element.index}];
    case GridElement::Kind::generator:
        return labels_.generators[GeneratorIndex{element.index}];
    default:
        return labels_.buses[BusIndex{element.index}];
    }
}

std::vector<ActionRow> GridLabels::actions(const ScenarioOutcome& outcome) const {
    if (!outcome.stabilization) {
        return {};
    }
    return column(outcome.stabilization->actions, [&](const ControlAction& action) {
        const Control& control = action.control;
        return ActionRow{name(control.element),
                         label(control.element),
                         std::string(name_of(control.kind)),
                         control.start,
                         action.target,
                         control.kind == ControlKind::voltage
                             ? unknown
                             : (action.target - control.start) * control.mw_per_unit,
                         action.benefit};
    });
}

} // namespace gridrisk
