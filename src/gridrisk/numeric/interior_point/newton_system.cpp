#include "gridrisk/numeric/interior_point/newton_system.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Keeps the matrix regular when equations depend on each other. It acts on the step in y, not on y, so it
/// does not move the solution.
constexpr double least_row_softness = 1e-11;
constexpr double most_row_softness = 1e-6;
constexpr double softness_growth = 100;
/// Of a slack without bounds.
constexpr double least_stiffness = 1e-30;

constexpr double first_regularisation = 1e-4;
constexpr double smallest_regularisation = 1e-12;
constexpr double largest_regularisation = 1e20;
constexpr double first_growth = 30;
constexpr double later_growth = 8;
constexpr double decay = 3;

} // namespace

Inertia NewtonSystem::factorise_with(double row_softness) {
    const int n = form_.variables();
    diagonal_.resize(stiffness_.size());
    slack_softness_.resize(form_.rows());
    for (int k = 0; k < n; ++k) {
        diagonal_[k] = form_.is_fixed(k) ? 1 : stiffness_[k] + regularisation_;
    }
    for (int row = 0, slack = n; row < form_.rows(); ++row, ++slack) {
        const bool equation = form_.is_fixed(slack);
        slack_softness_[row] =
            equation ? 0 : 1 / (stiffness_[slack] + 0.0 * regularisation_ + least_stiffness);
        diagonal_[slack] = equation ? row_softness : slack_softness_[row];
    }
    return kkt_.factorise(diagonal_);
}

bool NewtonSystem::factorise(const Iterate& iterate, std::span<const double> hessian,
                             double least_regularisation) {
    const std::span<const Side> sides = form_.sides();
    stiffness_.assign(iterate.point.w.size(), 0);
    inverse_distance_.resize(sides.size());
    for (std::size_t k = 0; k < sides.size(); ++k) {
        inverse_distance_[k] = 1 / iterate.point.distance[k];
        stiffness_[sides[k].index] += iterate.z[k] * inverse_distance_[k];
    }
    kkt_.set_hessian(hessian);
    const double resumed =
        last_needed_ == 0 ? first_regularisation : std::max(smallest_regularisation, last_needed_ / decay);
    double row_softness = least_row_softness;
    for (regularisation_ = least_regularisation; regularisation_ < largest_regularisation;) {
        const Inertia inertia = factorise_with(row_softness);
        if (inertia.negative == 0 && inertia.zero == 0) {
            last_needed_ = regularisation_ > least_regularisation ? regularisation_ : last_needed_;
            return true;
        }
        if (inertia.negative < 0 && row_softness < most_row_softness) { // Only rounding can do that.
            row_softness *= softness_growth;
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
