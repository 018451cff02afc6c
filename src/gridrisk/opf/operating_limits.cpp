#include "gridrisk/opf/operating_limits.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

/// A unit without a ramp rate is not held back, even in no time at all.
double ramp_mw(double mw_per_minute, double minutes) {
    return std::isinf(mw_per_minute) || std::isinf(minutes) ? no_limit : mw_per_minute * minutes;
}

struct RowAdder {
    OpfProgram& program;
    NetworkState& state;

    void add(LimitKind kind, int element, Bounds bounds, std::initializer_list<LinearTerm> terms) const {
        if (bounds.lower > -no_limit || bounds.upper < no_limit) {
            state.limits.push_back({kind, element, absent, program.add_row(bounds, terms)});
        }
    }

    /// `unit` is the size of the variable's unit in the others'.
    template <class Index>
    void hold_near(LimitKind kind, Index element, int variable, double stored, double down, double up,
                   double unit = 1) const {
        if (variable != absent) {
            add(kind, position(element), {(stored - down) / unit, (stored + up) / unit}, {{variable}});
        }
    }
};

void limit_units(const RowAdder& rows, const Network& network, const MoveLimits& limits) {
    PerBus<bool> regulated(network.buses.size(), false);
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& unit = network.generators[index];
        const int output = rows.state.units[index].active;
        const RampRates rates = ramp_rates(unit);
        rows.hold_near(LimitKind::output_move, index, output, unit.output_mw,
                       std::min(limits.output_mw, ramp_mw(rates.down_mw_per_minute, limits.minutes)),
                       std::min(limits.output_mw, ramp_mw(rates.up_mw_per_minute, limits.minutes)),
                       network.base_mva);
        if (output != absent && network.buses[unit.bus].type != BusType::load && !regulated[unit.bus]) {
            regulated[unit.bus] = true;
            rows.hold_near(LimitKind::voltage_move, unit.bus, rows.state.buses[unit.bus].voltage,
                           unit.voltage_setpoint_pu, limits.voltage_pu, limits.voltage_pu);
        }
    }
}

} // namespace

RampRates ramp_rates(const Generator& generator) {
    double from_case = generator.case_ramp_mw_per_minute;
    if (from_case <= 0) {
        from_case = no_limit;
    }
    if (!generator.unit) {
        return {from_case, from_case};
    }
    const auto chosen = [&](double rate) { return std::isfinite(rate) ? rate : from_case; };
    return {chosen(generator.unit->ramp_up_mw_per_minute), chosen(generator.unit->ramp_down_mw_per_minute)};
}

void add_move_limits(OpfProgram& program, const Network& network, const MoveLimits& limits,
                     NetworkState& state) {
    const RowAdder rows{program, state};
    limit_units(rows, network, limits);
    for (const BusIndex index : network.buses.indices()) {
        rows.hold_near(LimitKind::shunt_move, index, state.buses[index].shunt,
                       network.buses[index].shunt_mvar, limits.shunt_mvar, limits.shunt_mvar,
                       network.base_mva);
    }
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& branch = network.branches[index];
        const NetworkState::BranchPart& part = state.branches[index];
        rows.hold_near(LimitKind::tap_move, index, part.tap, branch.tap, limits.tap, limits.tap);
        rows.hold_near(LimitKind::shift_move, index, part.shift, branch.shift_rad, limits.shift_rad,
                       limits.shift_rad);
    }
    for (const LinkIndex index : network.links.indices()) {
        rows.hold_near(LimitKind::link_move, index, state.links[index].flow, network.links[index].flow_mw,
                       limits.link_mw, limits.link_mw, network.base_mva);
    }
}

void add_spinning_reserve(OpfProgram& program, const Network& network,
                          std::span<const SpinningReserve> requirements, NetworkState& state) {
    const RowAdder rows{program, state};
    const double base = network.base_mva;
    for (int k = 0; k < static_cast<int>(requirements.size()); ++k) {
        const SpinningReserve& reserve = requirements[k];
        if (reserve.mw <= 0) {
            continue;
        }
        const int total = program.add_row({.lower = reserve.mw / base});
        state.limits.push_back({LimitKind::reserve, k, absent, total});
        for (const GeneratorIndex index : reserve.providers) {
            const Generator& unit = network.generators[index];
            const int output = state.units[index].active;
            if (output == absent || unit.max_mw <= unit.min_mw) {
                continue;
            }
            const double most_mw = ramp_mw(ramp_rates(unit).up_mw_per_minute, reserve.minutes);
            const int share = program.add_variable({0, most_mw / base}, 0);
            program.add_linear(total, {share});
            state.limits.push_back({LimitKind::reserve_ramp, position(index), share, absent});
            rows.add(LimitKind::reserve_room, position(index), {.upper = unit.max_mw / base},
                     {{output}, {share}});
        }
    }
}

} // namespace gridrisk
