// Bacher's barrier (53) is a fixed share of the mean product d z. Here the share comes from a trial step with
// targets of 0, which also corrects the targets for the product of the steps in d and z (Mehrotra 1992). If
// the step is still short, the products that block it are aimed at the others (Gondzio 1996).
//
// When that stops lowering the error, the barrier is held until its own problem is solved, and only then
// lowered, until the error falls again (Nocedal, Waechter and Waltz 2009, section 5).

#include "gridrisk/numeric/interior_point/step_planner.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Of the final product. A lower barrier would only spoil the matrix.
constexpr double least_barrier_share = 0.3;
constexpr double least_centring = 0.03;
constexpr double most_centring = 0.8;
/// The correction counts as the product of the trial's two step lengths to this power, since a blocked trial
/// says little.
constexpr double correction_exponent = 0.25;

constexpr double long_enough = 0.7;
constexpr double hoped_factor =
    1.5; ///< The step hoped for is this multiple of the one at hand, and this more.
constexpr double hoped_extra = 0.2;
constexpr double widest_spread = 10; ///< Of the products about the barrier.
constexpr double least_gain = 1.02;

constexpr std::size_t remembered_errors = 4;
constexpr double required_fall = 0.9999;
constexpr double most_barrier_growth = 1e3;
constexpr double solved_multiple = 10;
constexpr double held_fall = 0.2;
constexpr double held_exponent = 1.5;

/// A solve may leave this share of the present errors, or these shares of the tolerances.
constexpr double inexactness = 1e-3;
constexpr SolveTolerance share_of_tolerance{1e-2, 1e-3};

struct Reach {
    double primal = 0;
    double dual = 0;
};

Reach reach_of(const Iterate& now, const NewtonStep& step) {
    return {share_to_boundary(now.point.distance, step.distance, 1), share_to_boundary(now.z, step.z, 1)};
}

double product_after(const Iterate& now, const NewtonStep& step, Reach reach, std::size_t side) {
    return (now.point.distance[side] + reach.primal * step.distance[side]) *
           (now.z[side] + reach.dual * step.z[side]);
}

} // namespace

StepPlanner::StepPlanner(NewtonSystem& newton, const Iterate& iterate, const InteriorOptions& options)
    : newton_(newton), now_(iterate), options_(options), barrier_(options.initial_barrier) {}

double StepPlanner::least_barrier() const {
    return least_barrier_share * final_product(now_.point, options_.optimality_tolerance);
}

bool StepPlanner::barrier_problem_is_solved() const {
    double off_centre = 0;
    for (std::size_t k = 0; k < now_.z.size(); ++k) {
        off_centre = std::max(off_centre, std::abs(now_.z[k] * now_.point.distance[k] - barrier_));
    }
    return std::max({errors_.primal, errors_.dual, off_centre / errors_.dual_scale}) <=
           solved_multiple * barrier_;
}

void StepPlanner::hold() {
    free_ = false;
    barrier_ = std::min(most_centring * errors_.mean_product, most_barrier_growth * options_.initial_barrier);
    barrier_ = std::max(barrier_, least_barrier());
}

void StepPlanner::review(const OptimalityErrors& errors, std::span<const double> gradient) {
    errors_ = errors;
    gradient_ = gradient;
    if (recent_errors_.size() < remembered_errors ||
        errors.overall < required_fall * std::ranges::max(recent_errors_)) {
        free_ = true;
        if (recent_errors_.size() == remembered_errors) {
            recent_errors_.erase(recent_errors_.begin());
        }
        recent_errors_.push_back(errors.overall);
    } else if (free_) {
        hold();
    } else if (barrier_ > least_barrier() && barrier_problem_is_solved()) {
        barrier_ =
            std::max(least_barrier(), std::min(held_fall * barrier_, std::pow(barrier_, held_exponent)));
    }
}

void StepPlanner::solve(std::span<const double> residual, NewtonStep& step) {
    const SolveTolerance tolerance{errors_.dual_scale *
                                       std::max(share_of_tolerance.dual * options_.optimality_tolerance,
                                                inexactness * std::min(1.0, errors_.dual)),
                                   std::max(share_of_tolerance.primal * options_.feasibility_tolerance,
                                            inexactness * std::min(1.0, errors_.primal))};
    newton_.solve(now_, {gradient_, residual, targets_}, tolerance, step);
}

void StepPlanner::predict_and_correct(NewtonStep& step) {
    const std::size_t sides = now_.z.size();
    targets_.assign(sides, 0);
    newton_.solve(now_, {gradient_, now_.point.residual, targets_}, std::nullopt, step);
    const Reach reach = reach_of(now_, step);
    double products = 0;
    for (std::size_t k = 0; k < sides; ++k) {
        products += product_after(now_, step, reach, k);
    }
    const double ratio = products / static_cast<double>(sides) / errors_.mean_product;
    barrier_ = std::clamp(ratio * ratio, least_centring, most_centring) * errors_.mean_product;
    barrier_ = std::max(least_barrier(), barrier_);
    const double weight = std::pow(reach.primal * reach.dual, correction_exponent);
    for (std::size_t k = 0; k < sides; ++k) {
        targets_[k] = barrier_ - weight * step.distance[k] * step.z[k];
    }
    solve(now_.point.residual, step);
}

void StepPlanner::improve_centrality(NewtonStep& step) {
    const Reach reach = reach_of(now_, step);
    if (std::min(reach.primal, reach.dual) > long_enough) {
        return;
    }
    const Reach hoped{std::min(1.0, hoped_factor * reach.primal + hoped_extra),
                      std::min(1.0, hoped_factor * reach.dual + hoped_extra)};
    const double highest = barrier_ * widest_spread;
    other_targets_ = targets_;
    for (std::size_t k = 0; k < targets_.size(); ++k) {
        const double product = product_after(now_, step, hoped, k);
        targets_[k] += std::max(std::clamp(product, barrier_ / widest_spread, highest) - product, -highest);
    }
    solve(now_.point.residual, other_step_);
    const Reach gained = reach_of(now_, other_step_);
    if (gained.primal * gained.dual >= least_gain * reach.primal * reach.dual) {
        std::swap(step, other_step_);
    } else {
        targets_.swap(other_targets_);
    }
}

void StepPlanner::plan(NewtonStep& step) {
    if (free_ && !now_.z.empty()) {
        predict_and_correct(step);
        improve_centrality(step);
    } else {
        targets_.assign(now_.z.size(), barrier_);
        solve(now_.point.residual, step);
    }
}

} // namespace gridrisk
