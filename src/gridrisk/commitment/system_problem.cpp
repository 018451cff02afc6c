#include "gridrisk/commitment/system_problem.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/dispatch/cost_curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace gridrisk {

namespace {

/// The hours in which the calendar has the generator off. One that must run has no choice of when to stop and
/// start, so its minimum times lengthen them.
std::vector<HourRange> planned_off(const PowerSystem& system, GeneratorIndex generator,
                                   const UnitData& data) {
    std::vector<HourRange> ranges;
    for (const auto& [hours, outage] : system.calendar) {
        if (std::ranges::find(outage.generators, generator) != outage.generators.end()) {
            ranges.push_back(hours);
        }
    }
    if (!data.must_run) {
        return ranges;
    }
    if (data.initial && !data.initial->on) {
        const int hours_off = std::min(data.initial->hours, data.min_down_hours);
        ranges.push_back({-hours_off, hours_off});
    }
    std::ranges::sort(ranges, {}, &HourRange::first);
    std::vector<HourRange> merged;
    for (const HourRange& range : ranges) {
        if (merged.empty() || range.first - merged.back().end() >= data.min_up_hours) {
            merged.push_back({range.first, data.min_down_hours});
        }
        merged.back().count = std::max(merged.back().count, range.end() - merged.back().first);
    }
    return merged;
}

/// A planned outage that comes before the unit could stop overrides its minimum up time and its output.
BoundaryState initial_boundary_state(const Unit& unit, const InitialState& state, double min_mw) {
    const BoundaryState boundary{.on = state.on,
                                 .hours = state.hours,
                                 .above_min_mw = std::max(state.output_mw.value_or(0) - min_mw, 0.0),
                                 .has_output = !state.on || state.output_mw};
    const auto outage = std::ranges::find(unit.hours, UnitStatus::off, &UnitHour::status);
    if (state.on && outage != unit.hours.end() &&
        outage - unit.hours.begin() < hours_held_from(unit, boundary)) {
        const int hours_left = static_cast<int>(outage - unit.hours.begin());
        return {.on = true,
                .hours = std::max(state.hours, unit.data.min_up_hours - hours_left),
                .has_output = false};
    }
    return boundary;
}

/// Only a user's own schedule can switch off a generator that has no unit data.
bool is_ever_off(const GivenSchedule& given, GeneratorIndex generator) {
    return !given.on.empty() && std::ranges::count(given.on[position(generator)], 0) > 0;
}

/// The elements of the network that the calendar has out in an hour.
using NetworkState = std::pair<std::set<BranchIndex>, std::set<LinkIndex>>;

NetworkState network_state(const PowerSystem& system, int hour) {
    NetworkState state;
    for (const auto& [hours, outage] : system.calendar) {
        if (hour >= hours.first && hour < hours.end()) {
            state.first.insert(outage.branches.begin(), outage.branches.end());
            state.second.insert(outage.links.begin(), outage.links.end());
        }
    }
    return state;
}

GridRows rows_in_state(Network network, const NetworkState& state) {
    for (const BranchIndex branch : state.first) {
        network.branches[branch].in_service = false;
    }
    for (const LinkIndex link : state.second) {
        network.links[link].in_service = false;
    }
    return grid_rows(network);
}

std::vector<double> loads_at(const PowerSystem& system, int hour) {
    std::vector<double> load_mw;
    for (const BusIndex index : system.network.buses.indices()) {
        const Bus& bus = system.network.buses[index];
        const double factor = system.profiles.factor(hour, system.profiles.of_bus[index]);
        load_mw.push_back(bus.in_service() ? bus.demand_mw(factor) : 0);
    }
    return load_mw;
}

} // namespace

Unit make_unit(const PowerSystem& system, const CommitmentSetup& setup, GeneratorIndex index,
               HourRange hours) {
    const Generator& generator = system.network.generators[index];
    Unit unit;
    unit.bus = position(generator.bus);
    if (!generator.in_service) {
        unit.cost = {{0, 0}};
        unit.hours.assign(hours.count, {0, 0, UnitStatus::off});
        return unit;
    }
    unit.data =
        generator.unit.value_or(UnitData{.start_costs = {}, .must_run = !is_ever_off(setup.given, index)});
    DispatchRules committed = system.rules;
    committed.commitment = CommitmentMethod::scheduled;
    unit.cost = convex_cost(generator, committed).points;

    const UnitConditions& conditions = setup.conditions;
    const bool has_hourly_min = !conditions.hourly_min_mw.empty() && !conditions.hourly_min_mw[index].empty();
    for (int hour = hours.first; hour < hours.end(); ++hour) {
        const double factor =
            std::min(system.profiles.factor(hour, system.profiles.of_generator[index]), 1.0);
        const double max_mw = generator.max_mw * (generator.max_mw > 0 ? factor : 1);
        const double min_mw = has_hourly_min ? conditions.hourly_min_mw[index][hour] : generator.min_mw;
        unit.hours.push_back(
            {std::min(min_mw, max_mw), max_mw, unit.data.must_run ? UnitStatus::on : UnitStatus::free});
    }
    for (const HourRange& off : planned_off(system, index, unit.data)) {
        for (int hour = std::max(off.first, hours.first); hour < std::min(off.end(), hours.end()); ++hour) {
            unit.hours[hour - hours.first].status = UnitStatus::off;
        }
    }
    if (hours.first == 0 && unit.data.initial) {
        set_boundary_states(unit, initial_boundary_state(unit, *unit.data.initial, generator.min_mw),
                            std::nullopt);
    }
    return unit;
}

SystemProblems::SystemProblems(const PowerSystem& system, const CommitmentSetup& setup, HourRange hours)
    : system_(system), setup_(setup), first_hour_(hours.first) {
    if (system.reserves.size() > CommitmentProblem::most_requirements) {
        throw InputError(fmt::format("there are {} reserve requirements; expected at most {}",
                                     system.reserves.size(), CommitmentProblem::most_requirements));
    }
    std::map<NetworkState, std::shared_ptr<const GridRows>> known;
    for (int hour = hours.first; hour < hours.end(); ++hour) {
        const auto [place, is_new] = known.try_emplace(network_state(system, hour));
        if (is_new) {
            place->second = std::make_shared<const GridRows>(rows_in_state(system.network, place->first));
        }
        grids_.push_back(place->second);
    }
}

CommitmentProblem SystemProblems::make(HourRange hours) const {
    CommitmentProblem problem;
    problem.penalties = {system_.rules.lost_load_price, system_.rules.spill_price,
                         setup_.reserve_shortfall_price};
    for (const GeneratorIndex generator : system_.network.generators.indices()) {
        problem.units.push_back(make_unit(system_, setup_, generator, hours));
    }
    for (int hour = hours.first; hour < hours.end(); ++hour) {
        problem.hours.push_back({grids_[hour - first_hour_], loads_at(system_, hour), {}});
    }
    for (int index = 0; const ReserveRequirement& requirement : system_.reserves) {
        for (const GeneratorIndex provider : requirement.providers) {
            Unit& unit = problem.units[position(provider)];
            if (const double rate = unit.data.ramp_up_mw_per_minute; rate > 0 && requirement.minutes > 0) {
                unit.shares.push_back({index, rate * requirement.minutes});
            }
        }
        for (int hour = hours.first; hour < hours.end(); ++hour) {
            problem.hours[hour - hours.first].reserve_mw.push_back(requirement.hourly_mw[hour]);
        }
        ++index;
    }
    return problem;
}

namespace {

std::string broken_status(const Generator& generator, const Unit& unit, int hour) {
    if (unit.hours[hour].status == UnitStatus::on) {
        return unit.data.must_run ? "is off; expected on, as it must run"
                                  : "is off; expected on, as it cannot stop so soon from its initial state";
    }
    if (!generator.in_service) {
        return "is on; expected off, as it is out of service";
    }
    const bool is_cooling = unit.before && !unit.before->on && hour < hours_held_from(unit, *unit.before);
    return is_cooling ? "is on; expected off, as it cannot start so soon from its initial state"
                      : "is on; expected off, for a planned outage";
}

void check_unit(const PowerSystem& system, const CommitmentSetup& setup, GeneratorIndex generator,
                std::vector<ScheduleViolation>& found) {
    const OnOff& on = setup.given.on[position(generator)];
    const int first_hour = setup.given.hours.first;
    const Unit unit = make_unit(system, setup, generator, setup.given.hours);
    bool was_wrong = false;
    for (int hour = 0; hour < unit.hour_count(); ++hour) {
        const UnitStatus status = unit.hours[hour].status;
        const bool is_wrong = status == (on[hour] != 0 ? UnitStatus::off : UnitStatus::on);
        if (is_wrong && !was_wrong) {
            found.push_back({first_hour + hour, generator,
                             broken_status(system.network.generators[generator], unit, hour)});
        }
        was_wrong = is_wrong;
    }
    // A run that began before the schedule was checked above, through the fixed statuses.
    for (const auto& [hour, starts, after_hours] : list_switches(on, unit.before)) {
        const int least = starts ? unit.data.min_down_hours : unit.data.min_up_hours;
        if (after_hours < least && after_hours <= hour) {
            found.push_back({first_hour + hour, generator,
                             fmt::format("{} after {} {}; expected {} or more, its minimum {} time",
                                         starts ? "starts" : "stops", counted(after_hours, "hour"),
                                         starts ? "off" : "on", least, starts ? "down" : "up")});
        }
    }
}

} // namespace

std::vector<ScheduleViolation> find_violations(const PowerSystem& system, const CommitmentSetup& setup) {
    std::vector<ScheduleViolation> found;
    for (const GeneratorIndex generator : system.network.generators.indices()) {
        if (!setup.given.on[position(generator)].empty()) {
            check_unit(system, setup, generator, found);
        }
    }
    std::ranges::stable_sort(found, {}, &ScheduleViolation::hour);
    return found;
}

} // namespace gridrisk
