#pragma once

#include "gridrisk/dynamics/deviations.hpp"

namespace gridrisk {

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
