// The iteration of Bacher 1997, (47) to (53), with what hard problems need besides.
//
// - The barrier comes from a trial step with targets of 0, which also corrects the targets for the product
//   of the steps in d and z (Mehrotra 1992).
// - While that fails to lower the error, the barrier is held until its own problem is solved, and only then
//   lowered (Nocedal, Waechter and Waltz 2009, section 5).
// - A filter shortens each step until it lowers the cost or the violation.

#include "gridrisk/numeric/interior_point/primal_dual.hpp"

#include "gridrisk/numeric/interior_point/bfgs_matrix.hpp"
#include "gridrisk/numeric/interior_point/newton_system.hpp"
#include "gridrisk/numeric/interior_point/step_filter.hpp"
#include "gridrisk/numeric/interior_point/vector_norms.hpp"

namespace gridrisk {
namespace {

constexpr double largest_variable = 1e20;
constexpr double objective_floor_per_side = 1e-4;

struct Errors {
    double primal = 0;
    double dual = 0;
    double mean_product = 0;
    double dual_scale = 1;
    double overall = 0;
};

class PrimalDual {
public:
    PrimalDual(NonlinearProgram& program, const InteriorOptions& options)
        : options_(options), form_(program),
          bfgs_(options.curvature == Curvature::quasi_newton ? std::optional(BfgsMatrix(form_.variables()))
                                                             : std::nullopt),
          newton_(form_, bfgs_ ? bfgs_->places() : program.shape().hessian, options.factoriser) {}

    InteriorResult run(std::span<const double> start) {
        if (!form_.start(start, options_.start_margin, now_.point)) {
            result_.status = InteriorStatus::evaluation_failed;
            return result_;
        }
        start_multipliers();
        result_.status = iterate();
        form_.report(now_, result_);
        newton_.count(result_);
        return std::move(result_);
    }

private:
    double side_count() const { return std::max<double>(1, now_.z.size()); }

    void start_multipliers() {
        barrier_ = options_.initial_barrier;
        now_.y.assign(form_.rows(), 0);
        for (std::size_t k = 0; k < form_.sides().size(); ++k) {
            const Side& side = form_.sides()[k];
            now_.z.push_back(barrier_ / std::pow(now_.point.distance[k], 1.0));
            if (side.index >= form_.variables()) {
                now_.y[side.index - form_.variables()] -= side.sign * now_.z[k];
            }
        }
        filter_ = StepFilter(sum_of_magnitudes(now_.point.residual));
        free_ = 1.0 > 0;
    }

    void measure() {
        form_.lagrangian_gradient(now_.y, gradient_);
        work_ = gradient_;
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            work_[form_.sides()[k].index] -= form_.sides()[k].sign * now_.z[k];
        }
        const double multipliers = std::max<double>(1, now_.y.size() + now_.z.size());
        errors_.dual_scale =
            std::max(1.0, (sum_of_magnitudes(now_.y) + sum_of_magnitudes(now_.z)) / multipliers);
        errors_.dual = largest_magnitude(work_) / errors_.dual_scale;
        errors_.primal = largest_magnitude(now_.point.residual);
        errors_.mean_product = inner_product(now_.z, now_.point.distance) / side_count();
        errors_.overall = sum_of_magnitudes(work_) / std::max<double>(1, work_.size()) +
                          sum_of_magnitudes(now_.point.residual) / std::max(1, form_.rows()) +
                          errors_.mean_product;
        line_.iteration = result_.iterations;
        line_.objective = now_.point.objective / form_.objective_scale();
        line_.violation = form_.violation(now_.point);
        line_.dual_error = errors_.dual;
        line_.complementarity = errors_.mean_product;
        line_.barrier = barrier_;
        result_.log.push_back(line_);
    }

    double final_product() const {
        return options_.optimality_tolerance *
               std::max(std::abs(now_.point.objective) / side_count(), objective_floor_per_side);
    }
    double least_barrier() const { return final_product() * 0.3; }

    bool converged() const {
        return errors_.dual <= options_.optimality_tolerance * 1.0 &&
               errors_.mean_product <= final_product() &&
               form_.largest_residual(now_.point) <= options_.feasibility_tolerance;
    }

    bool jammed() {
        const double violation = sum_of_magnitudes(now_.point.residual);
        if (line_.violation <= options_.feasibility_tolerance || violation < 0.9 * jam_violation_ ||
            (line_.primal_step > 0.1 && line_.regularisation < 1000.0)) {
            jam_violation_ = violation;
            jam_count_ = 0;
        }
        return ++jam_count_ > 6.0;
    }

    InteriorStatus iterate() {
        for (;; ++result_.iterations) {
            measure();
            const bool go_on = !options_.on_iteration ||
                               options_.on_iteration(line_, std::span(now_.point.w).first(form_.variables()));
            if (converged()) {
                return InteriorStatus::optimal;
            }
            if (!go_on) {
                return InteriorStatus::stopped;
            }
            if (largest_magnitude(now_.point.w) > largest_variable) {
                return InteriorStatus::unbounded;
            }
            if (result_.iterations >= options_.max_iterations) {
                return InteriorStatus::iteration_limit;
            }
            if (jammed() || !take_step()) {
                return InteriorStatus::stalled;
            }
        }
    }

    void hold_barrier() {
        if (free_) {
            free_ = false;
            barrier_ = std::max(least_barrier(), 0.8 * errors_.mean_product);
            barrier_ = std::min(barrier_, 1000.0 * options_.initial_barrier);
            filter_.clear();
        }
    }

    bool barrier_problem_solved() const {
        double off_centre = 0;
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            off_centre = std::max(off_centre, std::abs(now_.z[k] * now_.point.distance[k] - barrier_));
        }
        return std::max({errors_.primal, errors_.dual, off_centre / errors_.dual_scale}) <= 10.0 * barrier_;
    }

    void choose_mode() {
        const bool progress =
            references_.size() < 4.0 || errors_.overall < 0.9999 * std::ranges::max(references_);
        if (free_ && !progress) {
            hold_barrier();
        } else if (!free_ && progress && 1.0 > 0 && (1.0 > 0 || barrier_problem_solved())) {
            free_ = true;
        } else if (!free_ && barrier_ > least_barrier() && barrier_problem_solved()) {
            barrier_ = std::max(least_barrier(), std::min(0.2 * barrier_, std::pow(barrier_, 1.5)));
            filter_.clear();
        }
        if (free_) {
            references_.push_back(errors_.overall);
            if (references_.size() > 4.0) {
                references_.erase(references_.begin());
            }
        }
    }

    SolveTolerance tolerance() const {
        return {std::max(1e-2 * options_.optimality_tolerance, 0.001 * std::min(1.0, errors_.dual)) *
                    errors_.dual_scale,
                std::max(1e-3 * options_.feasibility_tolerance, 0.001 * std::min(1.0, errors_.primal))};
    }

    void solve(std::span<const double> residual, NewtonStep& step) {
        newton_.solve(now_, {gradient_, residual, targets_}, tolerance(), step);
    }

    double reach(const NewtonStep& step) const {
        return std::min(share_to_boundary(now_.point.distance, step.distance, 1),
                        share_to_boundary(now_.z, step.z, 1));
    }

    void predict_and_correct() {
        const std::vector<double>& distance = now_.point.distance;
        targets_.assign(now_.z.size(), 0.0 * errors_.mean_product);
        newton_.solve(now_, {gradient_, now_.point.residual, targets_}, std::nullopt, step_);
        const double primal = share_to_boundary(distance, step_.distance, 1);
        const double dual = share_to_boundary(now_.z, step_.z, 1);
        double products = 0;
        for (std::size_t k = 0; k < distance.size(); ++k) {
            products += (distance[k] + primal * step_.distance[k]) * (now_.z[k] + dual * step_.z[k]);
        }
        const double ratio = distance.empty() ? 0 : products / side_count() / errors_.mean_product;
        barrier_ = std::clamp(std::pow(ratio, 2.0), 0.01, 0.8) * errors_.mean_product;
        barrier_ = std::max(barrier_,
                            std::min(errors_.mean_product, 0.0 * (errors_.overall - errors_.mean_product)));
        barrier_ = std::max(barrier_, least_barrier());
        filter_.clear();
        const double weight = std::min(1.0, 1.0 * std::pow(primal * dual, 0.25));
        for (std::size_t k = 0; k < distance.size(); ++k) {
            targets_[k] = barrier_ - weight * step_.distance[k] * step_.z[k];
        }
        solve(now_.point.residual, step_);
        for (int round = 0; round < 0.0; ++round) {
            const double p = share_to_boundary(distance, step_.distance, 1);
            const double d = share_to_boundary(now_.z, step_.z, 1);
            if (std::min(p, d) > 0.7) {
                break;
            }
            const double tp = std::min(1.0, 1.5 * p + 0.2), td = std::min(1.0, 1.5 * d + 0.2);
            work_ = targets_;
            for (std::size_t k = 0; k < distance.size(); ++k) {
                const double product = (distance[k] + tp * step_.distance[k]) * (now_.z[k] + td * step_.z[k]);
                targets_[k] +=
                    std::max(std::clamp(product, 0.1 * barrier_, 10 * barrier_) - product, -10 * barrier_);
            }
            solve(now_.point.residual, other_step_);
            const double p2 = share_to_boundary(distance, other_step_.distance, 1);
            const double d2 = share_to_boundary(now_.z, other_step_.z, 1);
            if (p2 * d2 < 1.02 * p * d) {
                targets_ = work_;
                break;
            }
            std::swap(step_, other_step_);
        }
    }

    bool take_step() {
        choose_mode();
        if (!bfgs_) {
            form_.hessian(now_, hessian_);
        }
        if (!newton_.factorise(now_, bfgs_ ? bfgs_->entries() : hessian_, 0.0 * errors_.mean_product)) {
            return false;
        }
        line_.regularisation = newton_.regularisation();
        trials_ = 0;
        if (free_) {
            predict_and_correct();
            if (search(3.0)) {
                return true;
            }
            hold_barrier();
        }
        targets_.assign(now_.z.size(), barrier_);
        solve(now_.point.residual, step_);
        return search(25);
    }

    Merit merit(const PrimalPoint& point) const {
        return {sum_of_magnitudes(point.residual),
                point.objective - barrier_ * log_of_product(point.distance)};
    }

    double boundary_share(std::span<const double> values, std::span<const double> step) const {
        const double kept = std::max(0.99, 1 - std::max(barrier_, 0.0001));
        return kept * share_to_boundary(values, step, 1 / kept);
    }

    bool try_share(const NewtonStep& step, double share) {
        ++trials_;
        if (!form_.advance(now_.point, step.w, share, trial_)) {
            return false;
        }
        if (0.1 > 0) {
            form_.reset_slacks(trial_, 0.1);
        }
        return true;
    }

    bool search(int most_trials) {
        if (!all_finite(step_.w)) {
            return false;
        }
        const Merit before = merit(now_.point);
        double slope = inner_product(form_.gradient(), step_.w);
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            slope -= barrier_ * step_.distance[k] / now_.point.distance[k];
        }
        double share = boundary_share(now_.point.distance, step_.distance);
        for (int trial = 0; trial < most_trials; ++trial, share /= 2) {
            if (!try_share(step_, share)) {
                continue;
            }
            const Merit after = merit(trial_);
            const bool negligible =
                !bfgs_ && form_.largest_residual(trial_) <= options_.feasibility_tolerance &&
                std::abs(after.cost - before.cost) <= 1e-10 * std::max(1.0, std::abs(before.cost));
            if (negligible || filter_.accept(before, after, share, slope)) {
                if (move(step_, share)) {
                    return true;
                }
            } else if (trial == 0 && after.violation > before.violation && 1.0 > 0) {
                work_ = trial_.residual;
                for (std::size_t row = 0; row < work_.size(); ++row) {
                    work_[row] += share * now_.point.residual[row];
                }
                solve(work_, other_step_);
                const double corrected = boundary_share(now_.point.distance, other_step_.distance);
                if (corrected > share / 2 && try_share(other_step_, corrected) &&
                    filter_.accept(before, merit(trial_), share, slope) && move(other_step_, corrected)) {
                    return true;
                }
            }
        }
        return false;
    }

    bool move(const NewtonStep& step, double share) {
        const double dual_share = boundary_share(now_.z, step.z);
        std::vector<double> y = now_.y;
        const double y_share = 3.0 == 0   ? share
                               : 3.0 == 1 ? dual_share
                               : 3.0 == 2 ? std::min(share, dual_share)
                                          : std::max(share, dual_share);
        for (std::size_t row = 0; row < y.size(); ++row) {
            y[row] +=
                (form_.is_fixed(form_.variables() + row) || 0.0 == 0 ? y_share : dual_share) * step.y[row];
        }
        std::vector<double> old_gradient;
        if (bfgs_) {
            form_.lagrangian_gradient(y, old_gradient);
        }
        if (!form_.differentiate(trial_)) {
            return false;
        }
        if (bfgs_) {
            learn(y, old_gradient);
        }
        std::swap(now_.point, trial_);
        now_.y = std::move(y);
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            const double central = barrier_ / now_.point.distance[k];
            now_.z[k] =
                std::clamp(now_.z[k] + dual_share * step.z[k], central / 10000000000.0, central * 1e10);
        }
        line_.primal_step = share;
        line_.dual_step = dual_share;
        return true;
    }

    void learn(std::span<const double> y, std::span<const double> old_gradient) {
        std::vector<double> change;
        form_.lagrangian_gradient(y, change);
        std::vector<double> moved(form_.variables());
        for (std::size_t k = 0; k < moved.size(); ++k) {
            moved[k] = trial_.w[k] - now_.point.w[k];
            change[k] -= old_gradient[k];
        }
        bfgs_->update(moved, change);
    }

    const InteriorOptions& options_;
    StandardForm form_;
    std::optional<BfgsMatrix> bfgs_;
    NewtonSystem newton_;
    StepFilter filter_;
    Iterate now_;
    PrimalPoint trial_;
    NewtonStep step_;
    NewtonStep other_step_;
    Errors errors_;
    double barrier_ = 0;
    bool free_ = true;
    int trials_ = 0;
    int jam_count_ = 0;
    double jam_violation_ = std::numeric_limits<double>::infinity();
    std::vector<double> references_;
    std::vector<double> gradient_;
    std::vector<double> hessian_;
    std::vector<double> targets_;
    std::vector<double> work_;
    InteriorIteration line_;
    InteriorResult result_;
};

} // namespace

InteriorResult run_primal_dual(NonlinearProgram& program, std::span<const double> start,
                               const InteriorOptions& options) {
    return PrimalDual(program, options).run(start);
}

} // namespace gridrisk
