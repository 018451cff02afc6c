#pragma once

// The deviations of Hoffman et al. (2020), equations 5 and 12 to 15, with their signs and their derivatives.

#include "gridrisk/dynamics/trajectory.hpp"

#include <numeric>

namespace gridrisk {

/// The first three are penalised and limited along the whole path; the others count at its end.
///
/// The last two are not the paper's. Its cube of the loading hardly tells 0.95 from 1.05, and its cube of the
/// load lost makes the first fifth of every load nearly free. Alone, they leave overloads and shed load for
/// no need.
enum class Quantity { angle, voltage, frequency, line, load, overload, unserved };
inline constexpr std::array all_quantities{Quantity::angle,   Quantity::voltage, Quantity::frequency,
                                           Quantity::line,    Quantity::load,    Quantity::overload,
                                           Quantity::unserved};
inline constexpr auto paper_quantities = std::span(all_quantities).first<5>();
inline constexpr auto added_quantities = std::span(all_quantities).last<2>();
inline constexpr std::array path_quantities{Quantity::angle, Quantity::voltage, Quantity::frequency};

inline const char* name_of(Quantity quantity) {
    return std::array{"angle", "voltage", "frequency", "line", "load", "overload", "unserved"}.at(
        position(quantity));
}

struct PerQuantity {
    std::array<double, all_quantities.size()> values{};

    double& operator[](Quantity quantity) { return values[position(quantity)]; }
    double operator[](Quantity quantity) const { return values[position(quantity)]; }
    double sum(std::span<const Quantity> quantities) const {
        return std::accumulate(quantities.begin(), quantities.end(), 0.0,
                               [&](double total, Quantity each) { return total + (*this)[each]; });
    }
};

/// In degrees, p.u., Hz, or a share of the rating, of the load's nominal power or of the whole grid's.
struct Deviation {
    /// By an entry of y; the controls are numbered on from the end of y.
    struct Slope {
        int at = 0;
        double value = 0;
    };

    double value = 0;
    std::array<Slope, 5> slopes{};

    void add_slopes(double scale, std::span<double> sums) const {
        for (const Slope& slope : slopes) {
            sums[slope.at] += scale * slope.value;
        }
    }
};

inline Deviation voltage_deviation(const Dae::LiveBus& bus, ConstSpan y) {
    const double magnitude = Dae::voltage_pu(y, bus.at);
    return {magnitude - 1, {{{bus.at, y[bus.at] / magnitude}, {bus.at + 1, y[bus.at + 1] / magnitude}}}};
}

Deviation line_deviation(const Dae::LiveBranch& branch, ConstSpan y);
/// The loading beyond nine tenths of the rating.
Deviation overload_deviation(const Dae::LiveBranch& branch, ConstSpan y);
Deviation unserved_deviation(const Dae& dae, const Dae::LiveLoad& load, ConstSpan controls);
Deviation load_deviation(const Dae& dae, const Dae::LiveLoad& load, ConstSpan y, ConstSpan controls);

/// Calls `visit` with the deviation of each live element that has the quantity.
template <class Visit>
void for_each_deviation(const Dae& dae, Quantity quantity, ConstSpan y, ConstSpan controls, Visit visit) {
    const auto visit_machines = [&](int slot, double scale) {
        for (const Dae::LiveMachine& live : dae.machines()) {
            visit(Deviation{scale * y[live.at + slot], {{{live.at + slot, scale}}}});
        }
    };
    switch (quantity) {
    case Quantity::angle:
        return visit_machines(MachineState::angle_slot, degrees_per_radian);
    case Quantity::frequency:
        return visit_machines(MachineState::slip_slot, 1);
    case Quantity::voltage:
        for (const Dae::LiveBus& live : dae.buses()) {
            visit(voltage_deviation(live, y));
        }
        return;
    case Quantity::line:
    case Quantity::overload:
        for (const Dae::LiveBranch& live : dae.branches()) {
            visit(quantity == Quantity::line ? line_deviation(live, y) : overload_deviation(live, y));
        }
        return;
    case Quantity::load:
    case Quantity::unserved:
        for (const Dae::LiveLoad& live : dae.loads()) {
            if (dae.grid().loads[live.load].can_be_shed()) {
                visit(quantity == Quantity::load ? load_deviation(dae, live, y, controls)
                                                 : unserved_deviation(dae, live, controls));
            }
        }
    }
}

/// Hoffman et al. (2020), equation 11.
struct PenaltySettings {
    PerQuantity scales{{100, 0.075, 1, 1, 1, 0.1, 1}}; ///< Their zeta, in the units of a `Deviation`.
    PerQuantity weights{{1, 1, 1, 1, 10, 1, 20}};
    double final_weight = 1;
};

/// Their equations 6 to 8, as deviations.
struct PathLimits {
    PerQuantity least{{-100, -0.3, -3}};
    PerQuantity most{{100, 0.2, 2}};
};

/// The grid at one instant.
struct Instant {
    const Dae& dae;
    ConstSpan y;
    ConstSpan controls;
};

/// Equations 9 and 10, with the weight: w (sum of (z / zeta)^6)^(1/2). Unserved load is a plain sum.
double penalty(const Instant& now, Quantity quantity, const PenaltySettings& settings);
/// Adds its derivatives times `scale` to `sums`, which has the entries of y and then the controls.
void add_penalty_slopes(const Instant& now, Quantity quantity, const PenaltySettings& settings, double scale,
                        std::span<double> sums);

/// The least and the greatest deviation of each quantity. They start at 0.
struct Extremes {
    PerQuantity least;
    PerQuantity most;

    void include(const Instant& now, Quantity quantity);
    void include_path(const Instant& now);
    /// The largest share of the way from nominal to a limit: above 1, one is broken.
    double excursion(const PathLimits& limits) const;
};

Extremes path_extremes(const Instant& now);

/// Limits on thousands of samples become one smooth constraint. A sample that goes a share h of the last
/// fifth of the way to a limit adds h^16 to a sum S; the constraint is S^(1/8) <= 1, and so no h exceeds 1.
/// Far from the limits it is exactly 0, and its gradient costs nothing.
double limit_terms(const Instant& now, const PathLimits& limits);
void add_limit_slopes(const Instant& now, const PathLimits& limits, double scale, std::span<double> sums);
ValueAndSlope limit_measure(double sum_of_terms);

} // namespace gridrisk
