// The iteration of Bacher 1997, (47) to (53). `NewtonSystem` solves (49), `StepPlanner` replaces (53), and
// the step of (50) to (52) is shortened until `StepFilter` accepts it.

#include "gridrisk/numeric/interior_point/methods.hpp"

#include "gridrisk/numeric/interior_point/bfgs_matrix.hpp"
#include "gridrisk/numeric/interior_point/step_planner.hpp"
#include "gridrisk/numeric/interior_point/vector_norms.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace gridrisk {
namespace {

/// The two things that a step should lower.
struct Merit {
    double violation = 0; ///< The sum of |c - s|.
    double cost = 0;      ///< The objective with its barrier terms.
};

/// Accepts a step that lowers either, unless an earlier point was better in both. Near feasibility, a step
/// downhill must lower the cost (Waechter and Biegler 2006, section 2.3).
class StepFilter {
public:
    explicit StepFilter(double starting_violation = 0);

    /// Earlier points are forgotten when it changes, since their costs do.
    void set_barrier(double barrier);
    /// `slope` is the cost's along the whole step, of which `share` led to the trial.
    bool accept(const Merit& now, const Merit& trial, double share, double slope);

private:
    double barrier_ = 0;
    double most_violation_;
    double small_violation_;
    std::vector<Merit> barred_;
};

// The paper's constants.
constexpr double most_growth = 1e4;
constexpr double small_share = 1e-4;
constexpr double violation_margin = 1e-5;
constexpr double cost_margin = 1e-8;
constexpr double armijo_share = 1e-8;
constexpr double slope_exponent = 2.3;
constexpr double violation_exponent = 1.1;
/// The share of the cost that rounding may add.
constexpr double rounding = 1e-14;

StepFilter::StepFilter(double starting_violation)
    : most_violation_(most_growth * std::max(1.0, starting_violation)),
      small_violation_(small_share * std::max(1.0, starting_violation)) {}

void StepFilter::set_barrier(double barrier) {
    if (barrier != barrier_) {
        barred_.clear();
    }
    barrier_ = barrier;
}

bool StepFilter::accept(const Merit& now, const Merit& trial, double share, double slope) {
    const double cost = trial.cost - rounding * std::abs(now.cost);
    const auto is_worse_than = [&](const Merit& other) {
        return trial.violation >= other.violation && cost > other.cost;
    };
    if (!std::isfinite(cost) || trial.violation > most_violation_ ||
        std::ranges::any_of(barred_, is_worse_than)) {
        return false;
    }
    if (now.violation <= small_violation_ && slope < 0 &&
        share * std::pow(-slope, slope_exponent) > std::pow(now.violation, violation_exponent)) {
        return cost <= now.cost + armijo_share * share * slope;
    }
    const Merit corner{(1 - violation_margin) * now.violation, now.cost - cost_margin * now.violation};
    if (is_worse_than(corner)) {
        return false;
    }
    barred_.push_back(corner);
    return true;
}

constexpr double largest_variable = 1e12;
/// A step goes at most this share of the way to a bound: the first while the barrier is large.
constexpr double early_boundary_share = 0.99;
constexpr double late_boundary_share = 0.999;
constexpr int free_trials = 3;
constexpr int held_trials = 25;
/// A slack takes its row's value, unless its distances change so much that the point is no longer central.
constexpr Bounds reset_factors{0.1, 10};
/// Between feasible points, the filter cannot tell a smaller share of the cost from rounding.
constexpr double negligible_change = 1e-10;
constexpr double least_damping = 1e-7;
/// A search for the least violation needs its own rows no closer than this share of what it finds.
constexpr double share_of_violation = 1e-6;
/// No product d z strays further from the barrier.
constexpr double widest_spread = 1e10;

/// Sees that short steps no longer lower the violation. A large regularisation shows it sooner: the
/// multipliers are then running away.
class JamWatch {
public:
    bool is_jammed(const InteriorIteration& line, double violation, double tolerance) {
        const bool runaway = line.regularisation >= runaway_regularisation;
        if (line.violation <= tolerance || violation < progress * violation_ ||
            (line.primal_step > short_step && !runaway)) {
            violation_ = violation;
            steps_ = 0;
        }
        return ++steps_ > (runaway ? runaway_patience : patience);
    }

private:
    static constexpr double progress = 0.9;
    static constexpr double short_step = 0.1;
    static constexpr double runaway_regularisation = 1e3;
    static constexpr int patience = 15;
    static constexpr int runaway_patience = 6;

    double violation_ = std::numeric_limits<double>::infinity();
    int steps_ = 0;
};

class PrimalDual {
public:
    PrimalDual(NonlinearProgram& program, const InteriorOptions& options, RunPurpose purpose)
        : options_(options), purpose_(purpose), form_(program),
          bfgs_(options.curvature == Curvature::quasi_newton ? std::optional(BfgsMatrix(form_.variables()))
                                                             : std::nullopt),
          newton_(form_, bfgs_ ? bfgs_->places() : program.shape().hessian, options.factoriser),
          planner_(newton_, now_, options) {}

    InteriorResult run(std::span<const double> start) {
        if (!form_.start(start, options_.start_margin, now_.point)) {
            result_ = result_at_start(form_.shape(), InteriorStatus::evaluation_failed);
            return std::move(result_);
        }
        now_.y.assign(form_.rows(), 0);
        form_.centre_multipliers(options_.initial_barrier, now_);
        filter_ = StepFilter(sum_of_magnitudes(now_.point.residual));
        result_.status = iterate();
        form_.report(now_, result_);
        newton_.count(result_);
        return std::move(result_);
    }

private:
    const InteriorIteration& record() {
        form_.lagrangian_gradient(now_.y, gradient_);
        errors_ = measure_errors(form_, now_, gradient_);
        InteriorIteration line = log_line(form_, now_.point, errors_);
        line.iteration = result_.iterations;
        line.barrier = planner_.barrier();
        line.primal_step = primal_step_;
        line.dual_step = dual_step_;
        line.regularisation = newton_.regularisation();
        return result_.log.emplace_back(line);
    }

    bool is_feasible(const PrimalPoint& point) const {
        const double allowed = purpose_ == RunPurpose::feasibility ? share_of_violation * point.objective : 0;
        return form_.largest_residual(point) <= std::max(options_.feasibility_tolerance, allowed);
    }

    bool has_converged() const {
        return errors_.dual <= options_.optimality_tolerance &&
               errors_.mean_product <= final_product(now_.point, options_.optimality_tolerance) &&
               is_feasible(now_.point);
    }

    InteriorStatus iterate() {
        for (JamWatch watch;; ++result_.iterations) {
            const InteriorIteration& line = record();
            const auto x = std::span(now_.point.w).first(form_.variables());
            const bool go_on = !options_.on_iteration || options_.on_iteration(line, x);
            if (has_converged()) {
                return InteriorStatus::optimal;
            }
            if (!go_on) {
                return InteriorStatus::stopped;
            }
            if (largest_magnitude(x) > largest_variable) {
                return InteriorStatus::unbounded;
            }
            if (result_.iterations >= options_.max_iterations) {
                return InteriorStatus::iteration_limit;
            }
            if (purpose_ == RunPurpose::optimum &&
                watch.is_jammed(line, sum_of_magnitudes(now_.point.residual),
                                options_.feasibility_tolerance)) {
                return InteriorStatus::stalled;
            }
            planner_.review(errors_, gradient_);
            if (!bfgs_) {
                form_.hessian(now_, hessian_);
            }
            if (!take_step() && !(bfgs_ && bfgs_->forget() && take_step())) {
                return InteriorStatus::stalled;
            }
        }
    }

    bool take_step() {
        // Many points are equally feasible, and this keeps the search from wandering among them.
        const double damping =
            purpose_ == RunPurpose::feasibility ? std::max(errors_.mean_product, least_damping) : 0;
        if (bfgs_) {
            hessian_ = bfgs_->entries();
        }
        if (!newton_.factorise(now_, hessian_, damping)) {
            return false;
        }
        if (planner_.is_free()) {
            if (search(free_trials)) {
                return true;
            }
            planner_.hold();
        }
        return search(held_trials);
    }

    Merit merit(const PrimalPoint& point) const {
        return {sum_of_magnitudes(point.residual),
                point.objective - planner_.barrier() * log_of_product(point.distance)};
    }

    double cost_slope() const {
        double slope = inner_product(form_.gradient(), step_.w);
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            slope -= planner_.barrier() * step_.distance[k] / now_.point.distance[k];
        }
        return slope;
    }

    double longest_share(std::span<const double> values, std::span<const double> step) const {
        const double kept = std::clamp(1 - planner_.barrier(), early_boundary_share, late_boundary_share);
        return kept * share_to_boundary(values, step, 1 / kept);
    }

    std::optional<Merit> try_share(const NewtonStep& step, double share) {
        if (!form_.advance(now_.point, step.w, share, trial_)) {
            return std::nullopt;
        }
        form_.reset_slacks(trial_, reset_factors);
        return merit(trial_);
    }

    bool is_negligible(const Merit& before, const Merit& after) const {
        return !bfgs_ &&
               std::abs(after.cost - before.cost) <=
                   negligible_change * std::max(1.0, std::abs(before.cost)) &&
               is_feasible(trial_);
    }

    bool search(int trials) {
        planner_.plan(step_);
        if (!all_finite(step_.w)) {
            return false;
        }
        filter_.set_barrier(planner_.barrier());
        const Merit before = merit(now_.point);
        const double slope = cost_slope();
        double share = longest_share(now_.point.distance, step_.distance);
        for (int trial = 0; trial < trials; ++trial, share /= 2) {
            const std::optional<Merit> after = try_share(step_, share);
            if (!after) {
                continue;
            }
            if (is_negligible(before, *after) || filter_.accept(before, *after, share, slope)) {
                if (move(step_, share)) {
                    return true;
                }
            } else if (trial == 0 && after->violation > before.violation && bend(before, share, slope)) {
                return true;
            }
        }
        return false;
    }

    /// Tries the step again with the rows' curvature, as the trial showed it, taken off.
    bool bend(const Merit& before, double share, double slope) {
        std::vector<double> residual = trial_.residual;
        for (std::size_t row = 0; row < residual.size(); ++row) {
            residual[row] += share * now_.point.residual[row];
        }
        NewtonStep bent;
        planner_.solve(residual, bent);
        const double bent_share = longest_share(now_.point.distance, bent.distance);
        const std::optional<Merit> after =
            all_finite(bent.w) && bent_share > share / 2 ? try_share(bent, bent_share) : std::nullopt;
        return after && filter_.accept(before, *after, share, slope) && move(bent, bent_share);
    }

    /// To the trial, unless it has no derivatives.
    bool move(const NewtonStep& step, double share) {
        const double dual_share = longest_share(now_.z, step.z);
        std::vector<double> y = now_.y;
        for (std::size_t row = 0; row < y.size(); ++row) {
            y[row] += std::max(share, dual_share) * step.y[row];
        }
        std::vector<double> old_gradient;
        if (bfgs_) {
            form_.lagrangian_gradient(y, old_gradient);
        }
        if (!form_.differentiate(trial_)) {
            return false;
        }
        now_.y = std::move(y);
        if (bfgs_) {
            learn(old_gradient);
        }
        std::swap(now_.point, trial_);
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            const double central = planner_.barrier() / now_.point.distance[k];
            now_.z[k] = std::clamp(now_.z[k] + dual_share * step.z[k], central * (1 / widest_spread),
                                   central * widest_spread);
        }
        primal_step_ = share;
        dual_step_ = dual_share;
        return true;
    }

    void learn(std::span<const double> old_gradient) {
        std::vector<double> change;
        form_.lagrangian_gradient(now_.y, change);
        std::vector<double> moved(form_.variables());
        for (std::size_t k = 0; k < moved.size(); ++k) {
            moved[k] = trial_.w[k] - now_.point.w[k];
            change[k] -= old_gradient[k];
        }
        bfgs_->update(moved, change);
    }

    const InteriorOptions& options_;
    RunPurpose purpose_;
    StandardForm form_;
    std::optional<BfgsMatrix> bfgs_;
    NewtonSystem newton_;
    Iterate now_;
    StepPlanner planner_;
    StepFilter filter_;
    PrimalPoint trial_;
    NewtonStep step_;
    OptimalityErrors errors_;
    double primal_step_ = 0;
    double dual_step_ = 0;
    std::vector<double> gradient_;
    std::vector<double> hessian_;
    InteriorResult result_;
};

} // namespace

InteriorResult run_primal_dual(NonlinearProgram& program, std::span<const double> start,
                               const InteriorOptions& options, RunPurpose purpose) {
    return PrimalDual(program, options, purpose).run(start);
}

} // namespace gridrisk
