// The projected Newton method. A variable that its own Newton step would take over a bound is sent to that
// bound; the others take a joint Newton step. The step is halved until its projection on the box descends.

#include "gridrisk/numeric/box_newton.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace gridrisk {
namespace {

using Vector = std::vector<double>;

constexpr int most_iterations = 200;
constexpr int most_halvings = 60;
constexpr double step_tolerance = 1e-9;

/// Nothing if the Hessian is not positive definite.
std::optional<Vector> newton_step(const SecondOrderValue& at, const Vector& point, double low, double high) {
    using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    const Eigen::Index n = std::ssize(point);
    Eigen::MatrixXd matrix = RowMatrix::Map(at.hessian.data(), n, n);
    Vector step(n);
    auto downhill = Eigen::VectorXd::Map(step.data(), n);
    downhill = -Eigen::VectorXd::Map(at.gradient.data(), n);
    for (Eigen::Index i = 0; i < n; ++i) {
        // This keeps a step along a flat direction to the width of the box, and vanishes at the minimum.
        matrix(i, i) += std::abs(downhill[i]) / (high - low) + std::numeric_limits<double>::min();
        const double alone = point[i] + downhill[i] / matrix(i, i);
        if (alone <= low || alone >= high) {
            matrix.row(i).head(i).setZero();
            matrix.col(i).tail(n - i - 1).setZero();
        }
    }
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(matrix);
    if (factors.info() != Eigen::Success) {
        return std::nullopt;
    }
    factors.solveInPlace(downhill);
    return downhill.hasNaN() ? std::nullopt : std::optional(std::move(step));
}

struct Trial {
    Vector point;
    double length = 0;        ///< Of the largest move.
    double linear_change = 0; ///< In the function, as its gradient predicts.
};

Trial project(const Vector& point, const Vector& gradient, const Vector& step, double share, double low,
              double high) {
    Trial trial{point};
    for (std::size_t i = 0; i < point.size(); ++i) {
        trial.point[i] = std::clamp(point[i] + share * step[i], low, high);
        trial.length = std::max(trial.length, std::abs(trial.point[i] - point[i]));
        trial.linear_change += gradient[i] * (trial.point[i] - point[i]);
    }
    return trial;
}

/// Armijo's rule, but for changes that rounding hides.
bool descends(double before, double after, double linear_change) {
    return after <= before + 1e-4 * std::min(linear_change, 0.0) + 1e-14 * (1 + std::abs(before));
}

} // namespace

BoxMinimum minimise_in_box(const ConvexFunction& function, Vector start, double low, double high) {
    Vector point = std::move(start);
    for (double& value : point) {
        value = std::clamp(value, low, high);
    }
    if (low == high) {
        return {point, true};
    }
    SecondOrderValue at = function(point);
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        const std::optional<Vector> step = newton_step(at, point, low, high);
        if (!step) {
            break;
        }
        Trial trial = project(point, at.gradient, *step, 1, low, high);
        if (trial.length <= step_tolerance) {
            return {trial.point, true};
        }
        SecondOrderValue next = function(trial.point);
        for (int halvings = 1; !descends(at.value, next.value, trial.linear_change); ++halvings) {
            if (halvings > most_halvings) {
                return {point, false};
            }
            trial = project(point, at.gradient, *step, std::ldexp(1.0, -halvings), low, high);
            next = function(trial.point);
        }
        point = std::move(trial.point);
        at = std::move(next);
    }
    return {point, false};
}

} // namespace gridrisk
