#pragma once

#include "gridrisk/numeric/interior_point/standard_form.hpp"

namespace gridrisk {

/// How far an iterate is from the conditions of Bacher 1997, (36), in the scaled program.
struct OptimalityErrors {
    double primal = 0;
    double dual = 0;       ///< Over `dual_scale`.
    double dual_scale = 1; ///< The mean multiplier, if that is above 1.
    double mean_product = 0;
    double overall = 0; ///< The sum of the three kinds' means.
};

/// `gradient` is `StandardForm::lagrangian_gradient`.
OptimalityErrors measure_errors(const StandardForm& form, const Iterate& iterate,
                                std::vector<double> gradient);

/// The mean product at which the duality gap is that share of the objective.
double final_product(const PrimalPoint& point, double tolerance);

InteriorIteration log_line(const StandardForm& form, const PrimalPoint& point,
                           const OptimalityErrors& errors);

} // namespace gridrisk
