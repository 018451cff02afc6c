#include "gridrisk/dynamics/penalties.hpp"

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

namespace {

constexpr double watched_share = 0.2;
constexpr int term_power = 16;
constexpr double measure_power = 2.0 / term_power;

double cube(double value) {
    return value * value * value;
}

double cube_norm(const Instant& now, Quantity quantity, double scale) {
    const double inverse = 1 / scale;
    double sum = 0;
    for_each_deviation(now.dae, quantity, now.y, now.controls, [&](const Deviation& deviation) {
        const double term = cube(deviation.value * inverse);
        sum += term * term;
    });
    return std::sqrt(sum);
}

/// Calls `visit` with each deviation that is near a limit, its term, and the term's slope.
template <class Visit>
void for_each_limit_term(const Instant& now, const PathLimits& limits, Visit visit) {
    for (const Quantity quantity : path_quantities) {
        const double least = limits.least[quantity];
        const double most = limits.most[quantity];
        for_each_deviation(now.dae, quantity, now.y, now.controls, [&](const Deviation& deviation) {
            const double limit = deviation.value < 0 ? least : most;
            if (std::abs(deviation.value) > (1 - watched_share) * std::abs(limit)) {
                const double share = (deviation.value / limit - 1) / watched_share + 1;
                const double slope = std::pow(share, term_power - 1);
                visit(deviation, ValueAndSlope{slope * share, term_power * slope / (watched_share * limit)});
            }
        });
    }
}

} // namespace

double penalty(const Instant& now, Quantity quantity, const PenaltySettings& settings) {
    if (quantity == Quantity::unserved) {
        double sum = 0;
        for_each_deviation(now.dae, quantity, now.y, now.controls,
                           [&](const Deviation& each) { sum += each.value; });
        return settings.weights[quantity] * sum;
    }
    return settings.weights[quantity] * cube_norm(now, quantity, settings.scales[quantity]);
}

void add_penalty_slopes(const Instant& now, Quantity quantity, const PenaltySettings& settings, double scale,
                        std::span<double> sums) {
    if (quantity == Quantity::unserved) {
        for_each_deviation(now.dae, quantity, now.y, now.controls, [&](const Deviation& each) {
            each.add_slopes(scale * settings.weights[quantity], sums);
        });
        return;
    }
    const double zeta = settings.scales[quantity];
    const double norm = cube_norm(now, quantity, zeta);
    if (norm == 0) {
        return;
    }
    const double factor = 3 * scale * settings.weights[quantity] / (norm * zeta);
    for_each_deviation(now.dae, quantity, now.y, now.controls, [&](const Deviation& deviation) {
        const double ratio = deviation.value / zeta;
        deviation.add_slopes(factor * cube(ratio) * ratio * ratio, sums);
    });
}

void Extremes::include(const Instant& now, Quantity quantity) {
    double low = least[quantity];
    double high = most[quantity];
    for_each_deviation(now.dae, quantity, now.y, now.controls, [&](const Deviation& deviation) {
        low = std::min(low, deviation.value);
        high = std::max(high, deviation.value);
    });
    least[quantity] = low;
    most[quantity] = high;
}

void Extremes::include_path(const Instant& now) {
    for (const Quantity quantity : path_quantities) {
        include(now, quantity);
    }
}

Extremes path_extremes(const Instant& now) {
    Extremes extremes;
    extremes.include_path(now);
    return extremes;
}

double Extremes::excursion(const PathLimits& limits) const {
    double worst = 0;
    for (const Quantity quantity : path_quantities) {
        worst = std::max(
            {worst, least[quantity] / limits.least[quantity], most[quantity] / limits.most[quantity]});
    }
    return worst;
}

double limit_terms(const Instant& now, const PathLimits& limits) {
    double sum = 0;
    for_each_limit_term(now, limits, [&](const Deviation&, ValueAndSlope term) { sum += term.value; });
    return sum;
}

void add_limit_slopes(const Instant& now, const PathLimits& limits, double scale, std::span<double> sums) {
    for_each_limit_term(now, limits, [&](const Deviation& deviation, ValueAndSlope term) {
        deviation.add_slopes(scale * term.slope, sums);
    });
}

ValueAndSlope limit_measure(double sum_of_terms) {
    if (sum_of_terms == 0) {
        return {};
    }
    const double measure = std::pow(sum_of_terms, measure_power);
    return {measure, measure_power * measure / sum_of_terms};
}

} // namespace gridrisk
