#include "gridrisk/numeric/interior_point/optimality.hpp"

#include "gridrisk/numeric/interior_point/vector_norms.hpp"

namespace gridrisk {
namespace {

/// So that an objective near 0 does not ask for a gap below what rounding allows.
constexpr double least_objective_per_side = 1e-4;

double mean(double sum, std::size_t count) {
    return sum / static_cast<double>(std::max<std::size_t>(count, 1));
}

} // namespace

OptimalityErrors measure_errors(const StandardForm& form, const Iterate& iterate,
                                std::vector<double> gradient) {
    const auto& [point, y, z] = iterate;
    const std::span<const Side> sides = form.sides();
    for (std::size_t k = 0; k < z.size(); ++k) {
        gradient[sides[k].index] -= sides[k].sign * z[k];
    }
    OptimalityErrors errors;
    errors.primal = largest_magnitude(point.residual);
    errors.dual_scale = std::max(1.0, mean(sum_of_magnitudes(y) + sum_of_magnitudes(z), y.size() + z.size()));
    errors.dual = largest_magnitude(gradient) / errors.dual_scale;
    errors.mean_product = mean(inner_product(z, point.distance), z.size());
    errors.overall = mean(sum_of_magnitudes(gradient), gradient.size()) +
                     mean(sum_of_magnitudes(point.residual), y.size()) + errors.mean_product;
    return errors;
}

double final_product(const PrimalPoint& point, double tolerance) {
    return tolerance *
           std::max(mean(std::abs(point.objective), point.distance.size()), least_objective_per_side);
}

InteriorIteration log_line(const StandardForm& form, const PrimalPoint& point,
                           const OptimalityErrors& errors) {
    return {.objective = point.objective / form.objective_scale(),
            .violation = form.violation(point),
            .dual_error = errors.dual,
            .complementarity = errors.mean_product};
}

} // namespace gridrisk
