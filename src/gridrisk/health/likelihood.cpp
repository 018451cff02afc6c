#include "gridrisk/health/likelihood.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace gridrisk {
namespace {

using Point = std::vector<double>;

constexpr double difference_step = 5e-4;
constexpr double longest_step = 2;
constexpr double negligible_gain = 1e-10;
constexpr int most_iterations = 300;

/// Newton's method with Levenberg and Marquardt's damping, on central differences.
class Climb {
public:
    /// Parameter `held` stays as it starts; -1 for none.
    Climb(const Likelihood& likelihood, Point start, int held)
        : likelihood_(likelihood), point_(std::move(start)), value_(likelihood.at(point_)), held_(held) {
        for (int iteration = 0; iteration < most_iterations && !converged_; ++iteration) {
            differentiate();
            converged_ = step() < negligible_gain;
        }
    }

    const Point& point() const { return point_; }
    double value() const { return value_; }
    bool converged() const { return converged_; }

private:
    double moved(int first, int second, double by) const {
        Point point = point_;
        point[first] += by;
        point[second] += first == second ? 0 : by;
        return likelihood_.at(point);
    }

    void differentiate() {
        constexpr double h = difference_step;
        free_.clear();
        Point slope;
        Point bend; // Minus the second derivative.
        for (int i = 0; i < std::ssize(point_); ++i) {
            if (i == held_) {
                continue;
            }
            const double up = moved(i, i, h);
            const double down = moved(i, i, -h);
            if (up > down ? point_[i] < likelihood_.most[i] : point_[i] > likelihood_.least[i]) {
                free_.push_back(i);
                slope.push_back((up - down) / (2 * h));
                bend.push_back((2 * value_ - up - down) / (h * h));
            }
        }
        slope_ = Eigen::VectorXd::Map(slope.data(), std::ssize(slope));
        curvature_ = Eigen::VectorXd::Map(bend.data(), std::ssize(bend)).asDiagonal();
        for (int i = 0; i < std::ssize(free_); ++i) {
            for (int j = 0; j < i; ++j) {
                const double diagonal =
                    (2 * value_ - moved(free_[i], free_[j], h) - moved(free_[i], free_[j], -h)) / (h * h);
                curvature_(i, j) = (diagonal - bend[i] - bend[j]) / 2;
            }
        }
    }

    /// Returns the gain.
    double step() {
        const auto identity = Eigen::MatrixXd::Identity(slope_.size(), slope_.size());
        for (int attempt = 0; attempt < 40; ++attempt) {
            const Eigen::LLT<Eigen::MatrixXd> factors(curvature_ + 1e-9 * std::pow(4, attempt) * identity);
            if (factors.info() != Eigen::Success) {
                continue;
            }
            const Eigen::VectorXd change = factors.solve(slope_);
            if (!(change.array().abs() <= longest_step).all()) {
                continue;
            }
            Point trial = point_;
            for (int i = 0; i < std::ssize(free_); ++i) {
                const int at = free_[i];
                trial[at] = std::clamp(trial[at] + change[i], likelihood_.least[at], likelihood_.most[at]);
            }
            if (const double gain = likelihood_.at(trial) - value_; gain > 0) {
                point_ = std::move(trial);
                value_ += gain;
                return gain;
            }
            if (slope_.dot(change) < negligible_gain) {
                break;
            }
        }
        return 0;
    }

    const Likelihood& likelihood_;
    Point point_;
    double value_;
    int held_;
    bool converged_ = false;
    std::vector<int> free_;
    Eigen::VectorXd slope_;
    Eigen::MatrixXd curvature_; ///< Minus the Hessian's lower triangle.
};

/// Where the increasing `excess`, which is `at_start` < 0 at `start`, reaches 0 on the way to `bound`.
std::optional<double> find_crossing(const std::function<double(double)>& excess, double start,
                                    double at_start, double bound) {
    double inner = start;
    double outer = start;
    double at_inner = at_start;
    double at_outer = at_start;
    for (int doublings = 0; at_outer < 0; ++doublings) {
        if (outer == bound) {
            return std::nullopt;
        }
        inner = outer;
        at_inner = at_outer;
        const double stride = std::min(std::ldexp(0.3, doublings), longest_step);
        outer = bound > start ? std::min(outer + stride, bound) : std::max(outer - stride, bound);
        at_outer = excess(outer);
    }
    // False position, in its Illinois form.
    for (int iteration = 0; iteration < 60 && std::abs(at_outer) > 1e-5; ++iteration) {
        const double next = outer - at_outer * (outer - inner) / (at_outer - at_inner);
        const double at_next = excess(next);
        if (at_next * at_outer < 0) {
            inner = outer;
            at_inner = at_outer;
        } else {
            at_inner /= 2;
        }
        outer = next;
        at_outer = at_next;
    }
    return outer;
}

/// The climb only ever nears a maximum that lies at a parameter's 0 or infinity.
Point moved_to_bounds(const Likelihood& likelihood, const Climb& top) {
    Point point = top.point();
    for (std::size_t i = 0; i < point.size(); ++i) {
        for (const double candidate : {likelihood.least[i], likelihood.most[i], top.point()[i]}) {
            point[i] = candidate;
            if (likelihood.at(point) > top.value() - 1e-5) {
                break;
            }
        }
    }
    return point;
}

} // namespace

LikelihoodFit maximise(const Likelihood& likelihood, std::optional<double> confidence) {
    const Climb top(likelihood, likelihood.start, -1);
    const Point best = moved_to_bounds(likelihood, top);
    // At a bound the likelihood is flat, and a climb from there would not find its way back.
    Point restart = best;
    LikelihoodFit fit{{}, top.converged()};
    for (std::size_t i = 0; i < best.size(); ++i) {
        const bool is_zero = best[i] == likelihood.least[i];
        restart[i] = is_zero || best[i] == likelihood.most[i] ? likelihood.start[i] : best[i];
        fit.parameters.push_back({is_zero ? 0 : std::exp(best[i])});
    }
    if (!confidence) {
        return fit;
    }
    const double z = two_sided_z(*confidence);
    for (int i = 0; i < std::ssize(best); ++i) {
        // The root of the likelihood-ratio statistic is close to linear in the parameter's logarithm.
        const auto excess = [&](double held) {
            Point start = restart;
            start[i] = held;
            const Climb profile(likelihood, std::move(start), i);
            fit.converged = fit.converged && profile.converged();
            return std::sqrt(2 * std::max(top.value() - profile.value(), 0.0)) - z;
        };
        const auto low = find_crossing(excess, best[i], -z, likelihood.least[i]);
        const auto high = find_crossing(excess, best[i], -z, likelihood.most[i]);
        fit.parameters[i].low = low ? std::exp(*low) : 0;
        fit.parameters[i].high = high ? std::exp(*high) : std::numeric_limits<double>::infinity();
    }
    return fit;
}

double two_sided_z(double confidence) {
    // erf is concave on z > 0, so Newton's method rises from 0 to the root without passing it.
    double z = 0;
    for (int step = 0; step < 60; ++step) {
        const double slope = std::sqrt(2 / std::numbers::pi) * std::exp(-z * z / 2);
        z += (confidence - std::erf(z / std::numbers::sqrt2)) / slope;
    }
    return z;
}

} // namespace gridrisk
