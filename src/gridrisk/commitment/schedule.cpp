#include "gridrisk/commitment/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk {

HourDispatch empty_dispatch(const CommitmentProblem& problem, int hour) {
    const std::vector<double> by_unit(problem.units.size());
    const ProblemHour& data = problem.hours[hour];
    return {by_unit, by_unit, by_unit, std::vector<double>(data.grid->sites()),
            std::vector<double>(data.reserve_mw.size())};
}

std::vector<double> injections(const CommitmentProblem& problem, int hour, const HourDispatch& dispatch) {
    std::vector<double> injection = dispatch.site_mw;
    for (std::size_t bus = 0; const double load_mw : problem.hours[hour].load_mw) {
        injection[bus++] -= load_mw;
    }
    for (int unit = 0; unit < problem.unit_count(); ++unit) {
        injection[problem.units[unit].bus] += dispatch.output_mw[unit] - dispatch.spill_mw[unit];
    }
    return injection;
}

std::vector<RampRange> ramp_ranges(const CommitmentProblem& problem, const Schedule& schedule, int hour) {
    std::vector<RampRange> found;
    for (int index = 0; const Unit& unit : problem.units) {
        found.push_back(schedule.on[index][hour] != 0
                            ? unit.ramp_range_when_on(hour, schedule.hours[hour].output_mw[index])
                            : unit.ramp_range_when_off(hour));
        ++index;
    }
    return found;
}

HourAccount account_for(const CommitmentProblem& problem, const Schedule& schedule, int hour) {
    const HourDispatch& dispatch = schedule.hours[hour];
    HourAccount account;
    for (int unit = 0; unit < problem.unit_count(); ++unit) {
        if (schedule.on[unit][hour] != 0) {
            account.running_cost += problem.units[unit].running_cost(dispatch.output_mw[unit]);
            account.spill_mw += dispatch.spill_mw[unit];
        }
    }
    for (const double cut_mw : std::span(dispatch.site_mw).first(problem.hours[hour].load_mw.size())) {
        account.load_lost_mw += std::max(cut_mw, 0.0);
        account.spill_mw += std::max(-cut_mw, 0.0);
    }
    account.shortfall_mw = std::accumulate(dispatch.shortfall_mw.begin(), dispatch.shortfall_mw.end(), 0.0);
    account.overload_mw = dispatch.overload_mw;
    const Penalties& price = problem.penalties;
    account.penalty_cost = price.lost_load * account.load_lost_mw + price.spill * account.spill_mw +
                           price.reserve_shortfall * account.shortfall_mw +
                           price.overload() * account.overload_mw;
    return account;
}

double total_cost(const CommitmentProblem& problem, const Schedule& schedule) {
    double sum = 0;
    for (int hour = 0; hour < problem.hour_count(); ++hour) {
        const HourAccount account = account_for(problem, schedule, hour);
        sum += account.running_cost + account.penalty_cost;
    }
    for (int unit = 0; unit < problem.unit_count(); ++unit) {
        sum += problem.units[unit].switching_cost(schedule.on[unit]);
    }
    return sum;
}

double relative_gap(double cost, double bound) {
    return (cost - bound) / std::max(std::abs(cost), 1.0);
}

double without_rounding(double bound, double cost) {
    return std::abs(relative_gap(cost, bound)) < 1e-7 ? cost : bound;
}

std::optional<double> above_minimum(const CommitmentProblem& problem, const Schedule& schedule, int unit,
                                    int hour) {
    const Unit& data = problem.units[unit];
    if (hour < 0 || hour == problem.hour_count()) {
        const std::optional<BoundaryState>& boundary = hour < 0 ? data.before : data.after;
        return boundary && boundary->has_output ? std::optional(boundary->above_min_mw) : std::nullopt;
    }
    return schedule.on[unit][hour] != 0 ? schedule.hours[hour].output_mw[unit] - data.hours[hour].min_mw : 0;
}

namespace {

template <class Value>
std::vector<Value> slice(const std::vector<Value>& by_hour, HourRange hours) {
    return {by_hour.begin() + hours.first, by_hour.begin() + hours.end()};
}

/// The statuses that boundary states fix are conservative, and may rule out the very plan that they came
/// from. The unit then keeps that plan.
void allow_plan(Unit& unit, const OnOff& on) {
    const auto status_of = [](std::uint8_t is_on) { return is_on != 0 ? UnitStatus::on : UnitStatus::off; };
    const auto allows = [&](const UnitHour& hour, std::uint8_t is_on) {
        return hour.status == UnitStatus::free || hour.status == status_of(is_on);
    };
    if (!std::ranges::equal(unit.hours, on, allows)) {
        for (int hour = 0; hour < unit.hour_count(); ++hour) {
            unit.hours[hour].status = status_of(on[hour]);
        }
    }
}

} // namespace

BoundaryState boundary_state_at(const Schedule& schedule, int unit, int hour, int step, double min_mw,
                                const std::optional<BoundaryState>& beyond) {
    const OnOff& on = schedule.on[unit];
    BoundaryState boundary{on[hour] != 0};
    int other = hour;
    while (other >= 0 && other < std::ssize(on) && on[other] == on[hour]) {
        other += step;
    }
    if (other >= 0 && other < std::ssize(on)) {
        boundary.hours = std::abs(other - hour);
    } else if (beyond) {
        const int further = beyond->on == boundary.on ? beyond->hours : 0;
        boundary.hours = std::min(std::abs(other - hour) + further, BoundaryState::for_ever);
    }
    if (boundary.on) {
        boundary.above_min_mw = std::max(schedule.hours[hour].output_mw[unit] - min_mw, 0.0);
        boundary.reserve_mw = schedule.hours[hour].reserve_mw[unit];
    }
    return boundary;
}

CommitmentProblem loose_part(const CommitmentProblem& problem, HourRange hours) {
    CommitmentProblem part{problem.units, slice(problem.hours, hours), problem.penalties};
    for (Unit& unit : part.units) {
        unit.hours = slice(unit.hours, hours);
        if (hours.first > 0) {
            unit.before.reset();
        }
        if (hours.end() < problem.hour_count()) {
            unit.after.reset();
        }
    }
    return part;
}

CommitmentProblem tied_part(const CommitmentProblem& problem, const Schedule& schedule, HourRange hours) {
    CommitmentProblem part = loose_part(problem, hours);
    for (int index = 0; index < problem.unit_count(); ++index) {
        const Unit& whole = problem.units[index];
        const auto boundary = [&](int hour, int step, const std::optional<BoundaryState>& beyond) {
            return hour < 0 || hour == problem.hour_count()
                       ? beyond
                       : boundary_state_at(schedule, index, hour, step, whole.hours[hour].min_mw, beyond);
        };
        set_boundary_states(part.units[index], boundary(hours.first - 1, -1, whole.before),
                            boundary(hours.end(), 1, whole.after));
        allow_plan(part.units[index], slice(schedule.on[index], hours));
    }
    return part;
}

Schedule part_of(const Schedule& schedule, HourRange hours) {
    Schedule part{{}, slice(schedule.hours, hours)};
    for (const OnOff& on : schedule.on) {
        part.on.push_back(slice(on, hours));
    }
    return part;
}

Schedule with_part(Schedule schedule, const Schedule& part, int first_hour) {
    for (std::size_t unit = 0; unit < part.on.size(); ++unit) {
        std::ranges::copy(part.on[unit], schedule.on[unit].begin() + first_hour);
    }
    std::ranges::copy(part.hours, schedule.hours.begin() + first_hour);
    return schedule;
}

} // namespace gridrisk
