#include "gridrisk/numeric/interior_point/newton_system.hpp"

#include "gridrisk/numeric/interior_point/vector_norms.hpp"
#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Keeps the matrix regular when equations depend on each other. It acts on the step in y, not on y, so it
/// does not move the solution.
constexpr double least_row_softness = 1e-11;
constexpr double most_row_softness = 1e-6;
constexpr double softness_growth = 100;
/// An inequality adds no more than this to the Hessian, or rounding would leave nothing of the rest.
constexpr double stiffest_row = 1e15;
/// Of a slack without bounds.
constexpr double least_stiffness = 1e-30;

/// Far from feasibility the multipliers are poor, and a regularisation makes them larger, which calls for a
/// larger one. So W is scaled down first.
constexpr double far_from_feasible = 1e-2;
constexpr double flattening = 0.25;
constexpr int most_flattenings = 5;

constexpr double first_regularisation = 1e-4;
constexpr double smallest_regularisation = 1e-12;
constexpr double largest_regularisation = 1e20;
constexpr double first_growth = 30;
constexpr double later_growth = 8;
constexpr double decay = 3;

} // namespace

double NewtonSystem::squared_slope(int row) const {
    const std::vector<int>& row_start = form_.jacobian_pattern().row_start;
    const auto slopes = form_.jacobian().subspan(row_start[row], row_start[row + 1] - row_start[row]);
    return inner_product(slopes, slopes);
}

void NewtonSystem::find_stiffness(const Iterate& iterate) {
    const std::span<const Side> sides = form_.sides();
    stiffness_.assign(iterate.point.w.size(), 0);
    inverse_distance_.resize(sides.size());
    for (std::size_t k = 0; k < sides.size(); ++k) {
        inverse_distance_[k] = 1 / iterate.point.distance[k];
        stiffness_[sides[k].index] += iterate.z[k] * inverse_distance_[k];
    }
    diagonal_.resize(stiffness_.size());
    slack_softness_.resize(form_.rows());
    for (int row = 0, slack = form_.variables(); row < form_.rows(); ++row, ++slack) {
        if (!form_.is_fixed(slack)) {
            slack_softness_[row] = 1 / (stiffness_[slack] + least_stiffness);
            diagonal_[slack] =
                slack_softness_[row] + (exact_rows_ ? 0 : squared_slope(row) * (1 / stiffest_row));
        }
    }
}

Inertia NewtonSystem::factorise_with(double row_softness) {
    const int n = form_.variables();
    for (int k = 0; k < n; ++k) {
        diagonal_[k] = form_.is_fixed(k) ? 1 : stiffness_[k] + regularisation_;
    }
    for (int slack = n; slack < n + form_.rows(); ++slack) {
        diagonal_[slack] = form_.is_fixed(slack) ? row_softness : diagonal_[slack];
    }
    return kkt_.factorise(diagonal_);
}

bool NewtonSystem::factorise(const Iterate& iterate, std::span<const double> hessian,
                             double least_regularisation) {
    find_stiffness(iterate);
    kkt_.set_hessian(hessian);
    const double resumed =
        last_needed_ == 0 ? first_regularisation : std::max(smallest_regularisation, last_needed_ / decay);
    int flattenings = largest_magnitude(iterate.point.residual) > far_from_feasible ? most_flattenings : 0;
    double row_softness = least_row_softness;
    for (regularisation_ = least_regularisation; regularisation_ < largest_regularisation;) {
        const Inertia inertia = factorise_with(row_softness);
        if (inertia.negative == 0 && inertia.zero == 0) {
            last_needed_ = regularisation_ > least_regularisation ? regularisation_ : last_needed_;
            return true;
        }
        if (inertia.negative < 0 && row_softness < most_row_softness) { // Only rounding can do that.
            row_softness *= softness_growth;
        } else if (inertia.zero == 0 && flattenings-- > 0) {
            kkt_.scale_hessian(flattening);
        } else if (regularisation_ < resumed) {
            regularisation_ = resumed;
        } else {
            regularisation_ *= last_needed_ == 0 ? first_growth : later_growth;
        }
    }
    return false;
}

void NewtonSystem::solve(const Iterate& iterate, const NewtonAim& aim,
                         std::optional<SolveTolerance> tolerance, NewtonStep& step) {
    const std::span<const Side> sides = form_.sides();
    const int n = form_.variables();
    const int m = form_.rows();
    force_.resize(aim.gradient.size());
    std::ranges::transform(aim.gradient, force_.begin(), std::negate<>());
    for (std::size_t k = 0; k < sides.size(); ++k) {
        force_[sides[k].index] += sides[k].sign * aim.targets[k] * inverse_distance_[k];
    }
    right_side_ = force_;
    for (int row = 0; row < m; ++row) {
        right_side_[n + row] = slack_softness_[row] * force_[n + row] - aim.residual[row];
    }
    tolerance ? kkt_.solve(right_side_, *tolerance, step.w) : kkt_.solve_roughly(right_side_, step.w);
    step.y.assign(step.w.begin() + n, step.w.end());
    for (int row = 0; row < m; ++row) {
        step.w[n + row] = slack_softness_[row] * (force_[n + row] + step.y[row]);
    }
    step.distance.resize(sides.size());
    step.z.resize(sides.size());
    for (std::size_t k = 0; k < sides.size(); ++k) {
        step.distance[k] = sides[k].sign * step.w[sides[k].index];
        step.z[k] = (aim.targets[k] - iterate.z[k] * step.distance[k]) * inverse_distance_[k] - iterate.z[k];
    }
}

double share_to_boundary(std::span<const double> values, std::span<const double> step, double most) {
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (values[k] + most * step[k] < 0) {
            most = -values[k] / step[k];
        }
    }
    return most;
}

double log_of_product(std::span<const double> values) {
    // One logarithm serves a group, whose product cannot leave the range of a double.
    constexpr std::size_t group = 8;
    double sum = 0;
    for (std::size_t first = 0; first < values.size(); first += group) {
        double product = 1;
        for (const double value : values.subspan(first, std::min(group, values.size() - first))) {
            product *= value;
        }
        sum += std::log(product);
    }
    return sum;
}

} // namespace gridrisk
