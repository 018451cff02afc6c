#include "gridrisk/commitment/formulation.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

namespace {

/// A boundary state comes from another LP, whose rounding must not make this one infeasible.
constexpr double boundary_slack_mw = 2e-6;

/// Of the hours from `first` to `last` that there are.
LinearSum sum_of(const std::vector<LinearSum>& by_hour, int first, int last) {
    LinearSum sum;
    for (int hour = std::max(first, 0); hour <= last && hour < std::ssize(by_hour); ++hour) {
        sum.add(1, by_hour[hour]);
    }
    return sum;
}

} // namespace

UnitFormulation::UnitFormulation(LinearProgram& program, const Unit& unit, double spill_price,
                                 HourRange hours, const OnOff* fixed)
    : unit_(&unit), hours_(hours) {
    add_states(program, fixed);
    if (fixed == nullptr) {
        add_minimum_times(program);
        add_switching_costs(program);
    }
    for (int hour = hours.first; hour < hours.end(); ++hour) {
        Hour& variables = dispatch_.emplace_back();
        if (!u_[hour].is_constant() || u_[hour].constant != 0) {
            const double most_overgeneration_mw = std::max(unit.hours[hour].min_mw, 0.0);
            const double reserve_mw = std::min(unit.reserve_limit_mw(), room(hour));
            variables = {add_segments(program, hour), add_variable(program, {0, reserve_mw, 0}),
                         add_variable(program, {0, most_overgeneration_mw, spill_price})};
            require_at_most(program, variables.spill, most_overgeneration_mw * u_[hour]);
            if (reserve_mw < room(hour)) {
                require_at_most(program, variables.reserve, reserve_mw * u_[hour]);
            }
            add_capacity(program, hour);
        }
        if (hour > hours.first) {
            add_ramps(program, hour);
        }
    }
    add_boundary_ramps(program);
}

double UnitFormulation::start_room(int hour) const {
    return std::min(room(hour), unit_->start_room_mw(unit_->hours[hour].min_mw));
}

double UnitFormulation::stop_room(int hour) const {
    return std::min(room(hour), unit_->stop_room_mw(unit_->hours[hour].min_mw));
}

/// The most that q alone can be before a stop.
double UnitFormulation::last_output(int hour) const {
    return std::min(stop_room(hour), unit_->ramp_down_mw());
}

void UnitFormulation::add_states(LinearProgram& program, const OnOff* fixed) {
    for (int hour = 0; hour < unit_->hour_count(); ++hour) {
        const UnitStatus status = unit_->hours[hour].status;
        u_.push_back(fixed != nullptr ? LinearSum((*fixed)[hour])
                                      : add_variable(program, {status == UnitStatus::on ? 1.0 : 0.0,
                                                               status == UnitStatus::off ? 0.0 : 1.0}));
    }
    u_.push_back(unit_->after ? LinearSum(unit_->after->on ? 1 : 0) : u_.back());

    for (int hour = 0; hour < std::ssize(u_); ++hour) {
        LinearSum change;
        if (hour == 0 ? unit_->before.has_value() : hour < unit_->hour_count() || unit_->after) {
            change = u_[hour] - (hour > 0 ? u_[hour - 1] : LinearSum(unit_->before->on ? 1 : 0));
        }
        if (change.is_constant()) {
            v_.emplace_back(std::max(change.constant, 0.0));
            w_.emplace_back(std::max(-change.constant, 0.0));
        } else {
            v_.push_back(add_variable(program, {0, 1}));
            w_.push_back(add_variable(program, {0, 1}));
            require_between(program, 0, change - v_.back() + w_.back(), 0);
        }
    }
}

// Rajan and Takriti (2005). Runs that cross the horizon's ends are held by fixed statuses.
void UnitFormulation::add_minimum_times(LinearProgram& program) const {
    const int up = std::max(unit_->data.min_up_hours, 1);
    const int down = std::max(unit_->data.min_down_hours, 1);
    for (int hour = 0; hour < unit_->hour_count() + (unit_->after ? 1 : 0); ++hour) {
        require_at_most(program, sum_of(v_, hour - up + 1, hour), u_[hour]);
        require_at_most(program, sum_of(w_, hour - down + 1, hour), 1 - u_[hour]);
    }
}

// A start pays for the coldest tier, less a saving that only a stop within a warmer tier's hours allows.
void UnitFormulation::add_start_cost(LinearProgram& program, int hour, const LinearSum& starts) const {
    const std::vector<StartCost>& tiers = unit_->data.start_costs;
    if (tiers.empty() || (starts.is_constant() && starts.constant == 0)) {
        return;
    }
    add_cost(program, tiers.back().cost * starts);
    LinearSum warm;
    for (std::size_t tier = 0; tier + 1 < tiers.size(); ++tier) {
        const int first = hour - tiers[tier + 1].hours_off + 1;
        const int last =
            hour - std::max({1, unit_->data.min_down_hours, tier == 0 ? 0 : tiers[tier].hours_off});
        LinearSum stops = sum_of(w_, first, last);
        if (const auto& before = unit_->before;
            before && !before->on && -before->hours >= first && -before->hours <= last) {
            stops.constant += 1;
        }
        if (!stops.is_constant() || stops.constant > 0) {
            const LinearSum saves = add_variable(program, {0, 1, tiers[tier].cost - tiers.back().cost});
            require_at_most(program, saves, stops);
            warm.add(1, saves);
        }
    }
    require_at_most(program, warm, starts);
}

void UnitFormulation::add_switching_costs(LinearProgram& program) const {
    for (int hour = 0; hour < std::ssize(u_); ++hour) {
        add_start_cost(program, hour, v_[hour]);
        add_cost(program, unit_->data.shutdown_cost * w_[hour]);
    }
    if (const auto& after = unit_->after; after && !after->on && after->hours < BoundaryState::for_ever) {
        add_start_cost(program, unit_->hour_count() + after->hours, 1);
    }
}

/// amount <= `most_mw` if on, less if starting or stopping. Only a unit with no minimum up time can do both.
void UnitFormulation::limit(LinearProgram& program, int hour, const LinearSum& amount, double most_mw,
                            double starting_mw, double stopping_mw) const {
    const LinearSum on = most_mw * u_[hour];
    const LinearSum start = (most_mw - starting_mw) * v_[hour];
    const LinearSum stop = (most_mw - stopping_mw) * w_[hour + 1];
    if (unit_->data.min_up_hours > 1 || starting_mw == most_mw || stopping_mw == most_mw) {
        require_at_most(program, amount, on - start - stop);
        return;
    }
    require_at_most(program, amount, on - start - std::max(starting_mw - stopping_mw, 0.0) * w_[hour + 1]);
    require_at_most(program, amount, on - stop - std::max(stopping_mw - starting_mw, 0.0) * v_[hour]);
}

LinearSum UnitFormulation::add_segments(LinearProgram& program, int hour) const {
    const UnitHour& range = unit_->hours[hour];
    add_cost(program, unit_->running_cost(range.min_mw) * u_[hour]);
    LinearSum above_min;
    for (std::size_t right = 1; right < unit_->cost.size(); ++right) {
        const CostPoint& low = unit_->cost[right - 1];
        const CostPoint& high = unit_->cost[right];
        const double from_mw = std::max(low.output_mw, range.min_mw);
        const double width_mw = std::min(high.output_mw, range.max_mw) - from_mw;
        if (width_mw > 0) {
            const double slope = (high.cost_per_hour - low.cost_per_hour) / (high.output_mw - low.output_mw);
            const LinearSum segment = add_variable(program, {0, width_mw, slope});
            const auto within = [&](double q) {
                return std::clamp(range.min_mw + q - from_mw, 0.0, width_mw);
            };
            limit(program, hour, segment, width_mw, within(start_room(hour)), within(last_output(hour)));
            above_min.add(1, segment);
        }
    }
    return above_min;
}

// Within its minimum up time a unit starts or stops only once, so the hours of a ramp can share a row.
void UnitFormulation::add_capacity(LinearProgram& program, int hour) const {
    const int up = unit_->data.min_up_hours;
    LinearSum rising = at(hour).above_min + at(hour).reserve;
    for (int since = 1; since <= std::min(up - 2, hour); ++since) {
        const double reach_mw = start_room(hour - since) + since * unit_->ramp_up_mw();
        rising.add(std::max(room(hour) - reach_mw, 0.0), v_[hour - since]);
    }
    limit(program, hour, rising, room(hour), start_room(hour), stop_room(hour));

    if (up > 1 && unit_->ramp_down_mw() < room(hour)) {
        LinearSum falling = at(hour).above_min;
        for (int until = 0; until < std::min(up, unit_->hour_count() - hour); ++until) {
            const double reach_mw = last_output(hour + until) + until * unit_->ramp_down_mw();
            falling.add(std::max(room(hour) - reach_mw, 0.0), w_[hour + until + 1]);
        }
        require_at_most(program, falling, room(hour) * u_[hour]);
    }
}

// Damci-Kurt et al. (2016).
void UnitFormulation::add_ramps(LinearProgram& program, int hour) const {
    const LinearSum rise = at(hour).above_min - at(hour - 1).above_min;
    if (const double up = unit_->ramp_up_mw(); up < room(hour)) {
        require_at_most(program, rise + at(hour).reserve, up * u_[hour] - (up - start_room(hour)) * v_[hour]);
    }
    if (const double down = unit_->ramp_down_mw(); down < room(hour - 1)) {
        require_at_most(program, -1 * rise, down * u_[hour - 1] - (down - last_output(hour - 1)) * w_[hour]);
    }
}

void UnitFormulation::add_boundary_ramps(LinearProgram& program) const {
    const double up = unit_->ramp_up_mw() + boundary_slack_mw;
    const double down = unit_->ramp_down_mw() + boundary_slack_mw;
    const auto tie = [&](const LinearSum& earlier, const Hour& later) {
        require_at_most(program, later.above_min + later.reserve - earlier, up);
        require_at_most(program, earlier - later.above_min, down);
    };
    if (unit_->before && unit_->before->has_output && hours_.first == 0) {
        tie(unit_->before->above_min_mw, dispatch_.front());
    }
    if (unit_->after && hours_.end() == unit_->hour_count()) {
        tie(dispatch_.back().above_min, {unit_->after->above_min_mw, unit_->after->reserve_mw, 0});
    }
}

namespace {

constexpr double infinity = LinearProgram::infinity;
/// A PTDF below this is rounding.
constexpr double smallest_factor = 1e-12;

/// A slack that is only rounding must not be charged its penalty.
double cleaned(double mw) {
    return std::abs(mw) < 1e-7 ? 0 : mw;
}

} // namespace

Formulation::Formulation(const CommitmentProblem& problem, const WatchedRows& watched, const Scope& scope)
    : problem_(problem), scope_(scope) {
    for (int index = 0; index < problem.unit_count(); ++index) {
        const UnitFormulation& added =
            units_.emplace_back(program_.relaxation, problem.units[index], problem.penalties.spill,
                                scope.hours, scope.fixed == nullptr ? nullptr : &(*scope.fixed)[index]);
        for (int hour = 0; hour < problem.hour_count(); ++hour) {
            if (!added.on(hour).is_constant()) {
                program_.integer_columns.push_back(added.on(hour).terms.front().column);
            }
        }
    }
    for (int hour = scope.hours.first; hour < scope.hours.end(); ++hour) {
        hours_.emplace_back();
        add_sites(hour);
        add_reserves(hour);
        for (const int row : watched[hour]) {
            watch(hour, row);
        }
    }
}

void Formulation::add_sites(int hour) {
    const ProblemHour& data = problem_.hours[hour];
    Hour& added = hours_.back();
    for (const double load_mw : data.load_mw) {
        added.site.push_back(add_variable(
            program_.relaxation, load_mw > 0 ? LinearProgram::Column{0, load_mw, problem_.penalties.lost_load}
                                             : LinearProgram::Column{load_mw, 0, -problem_.penalties.spill}));
        added.injection.push_back(added.site.back() - load_mw);
    }
    for (const auto& [lower, upper] : data.grid->controls) {
        added.site.push_back(add_variable(program_.relaxation, {lower, upper}));
        added.injection.push_back(added.site.back());
    }
    for (int index = 0; index < problem_.unit_count(); ++index) {
        added.injection[problem_.units[index].bus].add(1, units_[index].output(hour) -
                                                              units_[index].at(hour).spill);
    }
}

void Formulation::add_reserves(int hour) {
    LinearProgram& program = program_.relaxation;
    const std::vector<double>& required_mw = problem_.hours[hour].reserve_mw;
    std::vector<LinearSum> held(required_mw.size());
    for (int index = 0; index < problem_.unit_count(); ++index) {
        const LinearSum& reserve = units_[index].at(hour).reserve;
        for (const auto& [requirement, limit_mw] : problem_.units[index].shares) {
            LinearSum share = reserve;
            if (!reserve.is_constant() && limit_mw < problem_.units[index].reserve_limit_mw()) {
                share = add_variable(program, {0, limit_mw});
                require_at_most(program, share, reserve);
                require_at_most(program, share, limit_mw * units_[index].on(hour));
            }
            held[requirement].add(1, share);
        }
    }
    for (std::size_t index = 0; index < held.size(); ++index) {
        const LinearSum& shortfall = hours_.back().shortfall.emplace_back(
            add_variable(program, {0, required_mw[index], problem_.penalties.reserve_shortfall}));
        require_at_most(program, required_mw[index], held[index] + shortfall);
    }
}

// Abiri-Jahromi et al. (2013), equations 20, 27 and 28.
LinearSum Formulation::add_range_end(int hour, int index, bool high) {
    const Unit& unit = problem_.units[index];
    const LinearSum& on = units_[index].on(hour);
    const double room_mw = unit.hours[hour].max_mw - unit.hours[hour].min_mw;
    const double ramp_mw = high ? unit.corrective_ramp_up_mw : unit.corrective_ramp_down_mw;
    LinearSum above_min = (high ? room_mw : 0) * on;
    if (ramp_mw < room_mw) {
        LinearProgram& program = program_.relaxation;
        const LinearSum& before = units_[index].at(hour).above_min;
        above_min = add_variable(program, {0, room_mw});
        if (high) {
            require_at_most(program, above_min, room_mw * on);
            require_at_most(program, above_min, before + ramp_mw * on);
        } else {
            require_at_most(program, before - ramp_mw * on, above_min);
        }
    }
    return unit.hours[hour].min_mw * on + above_min +
           (high ? unit.ramp_range_when_off(hour).high_mw : 0) * (1 - on);
}

LinearSum Formulation::activity(int hour, const FeasibilityCut& row) {
    LinearSum sum;
    for (int index = 0; index < problem_.unit_count(); ++index) {
        if (const double weight = row.weight(index); weight != 0) {
            const auto [end, is_new] =
                hours_[hour - scope_.hours.first].ramp_range.try_emplace({index, weight > 0});
            if (is_new) {
                end->second = add_range_end(hour, index, weight > 0);
            }
            sum.add(weight, end->second);
        }
    }
    return sum;
}

LinearSum Formulation::activity(int hour, const GridRows& grid, int row) const {
    LinearSum sum;
    for (int site = 0; site < grid.sites(); ++site) {
        if (const double factor = grid.row(row)[site]; std::abs(factor) > smallest_factor) {
            sum.add(factor, injection(hour, site));
        }
    }
    return sum;
}

void Formulation::watch(int hour, int row) {
    const ProblemHour& data = problem_.hours[hour];
    Hour& variables = hours_[hour - scope_.hours.first];
    const FeasibilityCut* cut = data.cut_at(row);
    LinearSum sum = cut != nullptr ? activity(hour, *cut) : activity(hour, *data.grid, row);
    if (scope_.may_overload) {
        for (const double sign : {-1.0, 1.0}) {
            const LinearSum beyond =
                add_variable(program_.relaxation, {0, infinity, problem_.penalties.overload()});
            sum.add(sign, beyond);
            variables.overload.add(1, beyond);
        }
    }
    variables.watched.push_back(static_cast<int>(program_.relaxation.rows.size()));
    require_between(program_.relaxation, data.range(row).lower, sum, data.range(row).upper);
}

void Formulation::start_from(const std::vector<OnOff>& on) {
    program_.start.clear();
    for (int index = 0; index < problem_.unit_count(); ++index) {
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            if (!units_[index].on(hour).is_constant()) {
                program_.start.push_back(on[index][hour]);
            }
        }
    }
}

std::vector<OnOff> Formulation::read_commitment(std::span<const double> values) const {
    std::vector<OnOff> on(units_.size());
    for (int index = 0; index < problem_.unit_count(); ++index) {
        for (int hour = 0; hour < problem_.hour_count(); ++hour) {
            on[index].push_back(units_[index].on(hour).value_at(values) > 0.5 ? 1 : 0);
        }
    }
    return on;
}

HourDispatch Formulation::read_dispatch(int hour, std::span<const double> values) const {
    HourDispatch dispatch;
    for (const UnitFormulation& each : units_) {
        dispatch.output_mw.push_back(each.output(hour).value_at(values));
        dispatch.spill_mw.push_back(cleaned(each.at(hour).spill.value_at(values)));
    }
    dispatch.reserve_mw.resize(units_.size());
    for (int site = 0; const LinearSum& variable : at(hour).site) {
        const double value = variable.value_at(values);
        dispatch.site_mw.push_back(site++ < problem_.hours[hour].grid->buses ? cleaned(value) : value);
    }
    for (const LinearSum& shortfall : at(hour).shortfall) {
        dispatch.shortfall_mw.push_back(cleaned(shortfall.value_at(values)));
    }
    dispatch.overload_mw = cleaned(at(hour).overload.value_at(values));
    return dispatch;
}

std::vector<double> Formulation::read_row_prices(int hour, std::span<const double> row_duals) const {
    return column(at(hour).watched, [&](int row) { return row_duals[row]; });
}

} // namespace gridrisk
