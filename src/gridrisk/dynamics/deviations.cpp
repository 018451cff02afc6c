#include "gridrisk/dynamics/deviations.hpp"

namespace gridrisk {

Deviation line_deviation(const Dae::LiveBranch& branch, ConstSpan y) {
    const Complex from = Dae::voltage(y, branch.from_at);
    const Complex to = Dae::voltage(y, branch.to_at);
    const BranchPower power = branch_power(branch.admittance, from, to);
    const bool at_from = std::norm(power.from) >= std::norm(power.to);
    const Complex larger = at_from ? power.from : power.to;
    if (larger == Complex()) {
        return {};
    }
    // Power is quadratic in the voltages, so a central difference of any length is its exact derivative.
    const auto slope = [&](Complex from_step, Complex to_step) {
        const BranchPower up = branch_power(branch.admittance, from + from_step, to + to_step);
        const BranchPower down = branch_power(branch.admittance, from - from_step, to - to_step);
        const Complex change = (at_from ? up.from - down.from : up.to - down.to) / 2.0;
        return (std::conj(larger) * change).real() / std::abs(larger) / branch.rating_pu;
    };
    constexpr Complex j(0, 1);
    return {Dae::loading(y, branch),
            {{{branch.from_at, slope(1, 0)},
              {branch.from_at + 1, slope(j, 0)},
              {branch.to_at, slope(0, 1)},
              {branch.to_at + 1, slope(0, j)}}}};
}

Deviation overload_deviation(const Dae::LiveBranch& branch, ConstSpan y) {
    constexpr double free_loading = 0.9;
    if (Dae::loading(y, branch) <= free_loading) {
        return {};
    }
    Deviation deviation = line_deviation(branch, y);
    deviation.value -= free_loading;
    return deviation;
}

Deviation unserved_deviation(const Dae& dae, const Dae::LiveLoad& load, ConstSpan controls) {
    const int control = dae.grid().load_control(load.load);
    const double share = dae.grid().loads[load.load].nominal_pu[0] / dae.grid().total_load_pu;
    return {(1 - controls[control]) * share, {{{dae.size() + control, -share}}}};
}

Deviation load_deviation(const Dae& dae, const Dae::LiveLoad& load, ConstSpan y, ConstSpan controls) {
    const PerPart<double>& nominal = dae.grid().loads[load.load].nominal_pu;
    const int control = dae.grid().load_control(load.load);
    const LoadPoint point = dae.point(load, y);
    const auto [p, p_slope] = point.demand(0);
    const auto [q, q_slope] = point.demand(1);
    const double apparent = std::hypot(p, q);
    const double share = apparent / std::hypot(nominal[0], nominal[1]);
    const double scale = controls[control] * share / (apparent * apparent);
    const double by_voltage = scale * (p * p_slope + q * q_slope) / point.voltage_pu();
    return {controls[control] * share - 1,
            {{{load.at, scale * p * nominal[0]},
              {load.at + 1, scale * q * nominal[1]},
              {load.bus_at, by_voltage * y[load.bus_at]},
              {load.bus_at + 1, by_voltage * y[load.bus_at + 1]},
              {dae.size() + control, share}}}};
}

} // namespace gridrisk
