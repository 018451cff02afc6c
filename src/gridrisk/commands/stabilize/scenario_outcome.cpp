#include "gridrisk/commands/stabilize/stabilize_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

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

bool passes_a_relay_setting(const RelaySettings& relays, const Extremes& path) {
    double drop_hz = relays.generator_drop_hz;
    for (const double stage_hz : relays.under_frequency_drops_hz) {
        drop_hz = std::min(drop_hz, stage_hz);
    }
    return -path.least[Quantity::frequency] > drop_hz ||
           path.most[Quantity::frequency] > relays.generator_rise_hz ||
           1 + path.least[Quantity::voltage] <
               std::max(relays.under_voltage_pu, relays.generator_min_voltage_pu) ||
           1 + path.most[Quantity::voltage] > relays.generator_max_voltage_pu;
}

} // namespace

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

int ScenarioOutcome::iterations() const {
    return stabilization && !stabilization->history.empty() ? stabilization->history.back().iteration : 0;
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

std::vector<std::string> ScenarioOutcome::cautions(const RelaySettings& relays) const {
    std::vector<std::string> notes;
    if (!has_answer()) {
        return notes;
    }
    if (aftermath.end == EmergencyEnd::unsettled) {
        notes.emplace_back("the ramp starts from a grid that had not settled; raise emergency.duration_s");
    }
    if (after.overloaded_branches > 0) {
        notes.emplace_back("an overload is left; raise stabilize.overload_weight, stabilize.variables or "
                           "stabilize.iterations");
    }
    if (relays.enabled && passes_a_relay_setting(relays, stabilization->after.score.path)) {
        notes.emplace_back(
            "voltage or frequency passes a relay's setting during the ramp, in which no relay acts; "
            "tighten the path limits");
    }
    return notes;
}

PathRange::PathRange(const Extremes& path, double nominal_hz)
    : max_angle_deg(std::max(path.most[Quantity::angle], -path.least[Quantity::angle])),
      min_voltage_pu(1 + path.least[Quantity::voltage]), max_voltage_pu(1 + path.most[Quantity::voltage]),
      min_frequency_hz(nominal_hz + path.least[Quantity::frequency]),
      max_frequency_hz(nominal_hz + path.most[Quantity::frequency]) {}

NamedElement GridLabels::operator()(GridElement element) const {
    const std::string name = name_of(element, network_);
    switch (element.kind) {
    case GridElement::Kind::none:
        return {name, ""};
    case GridElement::Kind::branch:
        return {name, labels_.branches[BranchIndex{element.index}]};
    case GridElement::Kind::generator:
        return {name, labels_.generators[GeneratorIndex{element.index}]};
    default:
        return {name, labels_.buses[BusIndex{element.index}]};
    }
}

double change_mw(const ControlAction& action) {
    const Control& control = action.control;
    return control.kind == ControlKind::voltage ? unknown
                                                : (action.target - control.start) * control.mw_per_unit;
}

} // namespace gridrisk
