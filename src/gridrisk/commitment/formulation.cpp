#include "gridrisk/commitment/formulation.hpp"

#include "gridrisk/core/column.hpp"

#include <cmath>

namespace gridrisk {
namespace {

constexpr double infinity = LinearProgram::infinity;
/// A shift factor below this is rounding.
constexpr double smallest_factor = 1e-12;

/// A last resort that is rounding alone must not be charged at its price.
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
LinearSum Formulation::add_reach(int hour, int index, bool high) {
    const Unit& unit = problem_.units[index];
    const LinearSum& on = units_[index].on(hour);
    const double room_mw = unit.hours[hour].max_mw - unit.hours[hour].min_mw;
    const double ramp_mw = high ? unit.reach_up_mw : unit.reach_down_mw;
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
           (high ? unit.reach_when_off(hour).high_mw : 0) * (1 - on);
}

LinearSum Formulation::activity(int hour, const SecurityRow& row) {
    LinearSum sum;
    for (int index = 0; index < problem_.unit_count(); ++index) {
        if (const double weight = row.weight(index); weight != 0) {
            const auto [end, is_new] =
                hours_[hour - scope_.hours.first].reach.try_emplace({index, weight > 0});
            if (is_new) {
                end->second = add_reach(hour, index, weight > 0);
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
    const SecurityRow* secured = data.security_row(row);
    LinearSum sum = secured != nullptr ? activity(hour, *secured) : activity(hour, *data.grid, row);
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
