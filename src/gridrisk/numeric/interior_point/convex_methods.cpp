// The two primal methods of Bacher 1997, section 4, written for a minimum, and with linear equations besides.
// Both stay strictly feasible and follow the central path by Newton steps, each with an exact line search.
//
//     logarithmic barrier (56):   minimise f / zeta - sum of ln d          zeta  := (1 - theta) zeta
//     method of centres (62):     minimise -q ln(kappa - f) - sum of ln d   kappa := kappa - theta (kappa -
//     f)
//
// With zeta = (kappa - f) / q (64) the gradients are equal, and zeta times either is that of the primal-dual
// system with z = zeta / d. So is the barrier's Hessian (59). The other's (68) has g g' / (kappa - f) more,
// where g is the gradient of f, and a second solve brings that in by the Sherman-Morrison formula.
//
// At a centre the duality gap is zeta times the number of sides (61).

#include "gridrisk/numeric/interior_point/methods.hpp"
#include "gridrisk/numeric/interior_point/newton_system.hpp"
#include "gridrisk/numeric/interior_point/standard_form.hpp"
#include "gridrisk/numeric/interior_point/vector_norms.hpp"

namespace gridrisk {
namespace {

constexpr double theta = 0.9;
/// q, as a multiple of the number of sides. With 1, a centre could at best halve the gap.
constexpr double objective_copies = 10;
/// A point is near its centre when the Newton step changes no distance by more than this share.
constexpr double near_centre = 0.5;
constexpr double at_last_centre = 1e-2;
constexpr int bisections = 12;
/// The line search looks no further than this share of the way to a bound, and this multiple of the step.
constexpr double boundary_share = 0.999;
constexpr double longest_share = 2;
constexpr double interior_margin = 1e-12;
constexpr SolveTolerance solve_tolerance{1e-12, 1e-12};

/// A program without its objective. Solving it leads towards the analytic centre (70).
class Feasibility final : public NonlinearProgram {
public:
    explicit Feasibility(NonlinearProgram& program) : program_(program) {}

    const ProgramShape& shape() const override { return program_.shape(); }
    bool values(std::span<const double> x, double& objective, std::span<double> rows) override {
        const bool evaluated = program_.values(x, program_objective, rows);
        objective = 0;
        strictly_inside = true;
        for (std::size_t row = 0; row < rows.size(); ++row) {
            const auto [lower, upper] = shape().rows[row];
            strictly_inside = strictly_inside && (lower == upper || (lower < rows[row] && rows[row] < upper));
        }
        return evaluated;
    }
    bool derivatives(std::span<const double> x, std::span<double> gradient,
                     std::span<double> jacobian) override {
        const bool evaluated = program_.derivatives(x, gradient, jacobian);
        std::ranges::fill(gradient, 0);
        return evaluated;
    }
    void hessian(std::span<const double> x, double /*objective_weight*/, std::span<const double> row_weights,
                 std::span<double> entries) override {
        program_.hessian(x, 0, row_weights, entries);
    }

    double program_objective = 0; ///< At the last point evaluated, like the next.
    bool strictly_inside = false;

private:
    NonlinearProgram& program_;
};

class PathFollower {
public:
    PathFollower(NonlinearProgram& program, const InteriorOptions& options, InteriorResult& result)
        : options_(options), result_(result), form_(program),
          newton_(form_, program.shape().hessian, options.factoriser) {}

    void run() {
        if (!form_.start(result_.x, interior_margin, now_.point)) {
            result_.status = InteriorStatus::evaluation_failed;
            return;
        }
        newton_.keep_rows_exact();
        now_.y.resize(form_.rows());
        now_.z.resize(form_.sides().size());
        zeta_ = options_.initial_barrier;
        kappa_ = now_.point.objective + copies() * zeta_;
        result_.status = follow();
        form_.report(now_, result_);
        newton_.count(result_);
    }

private:
    bool by_centres() const { return options_.method == InteriorMethod::centres; }
    double side_count() const { return static_cast<double>(std::max<std::size_t>(1, now_.z.size())); }
    double copies() const { return objective_copies * side_count(); }
    double zeta_at(const PrimalPoint& point) const {
        return by_centres() ? (kappa_ - point.objective) / copies() : zeta_;
    }
    bool gap_is_closed() const {
        return zeta_at(now_.point) <= final_product(now_.point, options_.optimality_tolerance);
    }

    InteriorStatus follow() {
        while (result_.iterations < options_.max_iterations) {
            if (!find_step()) {
                return InteriorStatus::stalled;
            }
            const double off_centre = largest_change();
            const bool last = gap_is_closed();
            const double share = off_centre <= near_centre && !by_centres() ? 1 : best_share();
            if (!move(share)) {
                return InteriorStatus::stalled;
            }
            const bool go_on = record(share);
            if (last && off_centre <= at_last_centre) {
                const bool feasible = form_.violation(now_.point) <= options_.feasibility_tolerance;
                return feasible ? InteriorStatus::optimal : InteriorStatus::stalled;
            }
            if (!go_on) {
                return InteriorStatus::stopped;
            }
            if (!last && off_centre <= near_centre) {
                zeta_ *= 1 - theta;
                kappa_ -= theta * (kappa_ - now_.point.objective);
            }
        }
        return InteriorStatus::iteration_limit;
    }

    bool find_step() {
        const double zeta = zeta_at(now_.point);
        form_.centre_multipliers(zeta, now_);
        form_.hessian(now_, hessian_);
        if (!newton_.factorise(now_, hessian_)) {
            return false;
        }
        form_.lagrangian_gradient(now_.y, gradient_);
        const std::vector<double> targets(now_.z.size(), zeta);
        newton_.solve(now_, {gradient_, now_.point.residual, targets}, solve_tolerance, step_);
        if (by_centres()) {
            add_objective_curvature();
        }
        return all_finite(step_.w);
    }

    void add_objective_curvature() {
        // The equations' multipliers do not change the step in w, and cancel most of g in its products.
        std::vector<double> y(form_.rows());
        for (int row = 0; row < form_.rows(); ++row) {
            y[row] = form_.is_fixed(form_.variables() + row) ? now_.y[row] : 0;
        }
        form_.lagrangian_gradient(y, gradient_);
        NewtonStep downhill;
        newton_.solve(now_, {gradient_, std::vector<double>(y.size()), std::vector<double>(now_.z.size())},
                      solve_tolerance, downhill);
        const double weight = inner_product(gradient_, step_.w) /
                              (kappa_ - now_.point.objective - inner_product(gradient_, downhill.w));
        for (std::size_t k = 0; k < step_.w.size(); ++k) {
            step_.w[k] += weight * downhill.w[k];
        }
        for (std::size_t row = 0; row < y.size(); ++row) {
            step_.y[row] += weight * (downhill.y[row] + y[row]);
        }
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            step_.distance[k] += weight * downhill.distance[k];
            step_.z[k] += weight * (downhill.z[k] + now_.z[k]);
        }
        objective_weight_ = 1 + weight;
    }

    double largest_change() const {
        double largest = std::abs(objective_weight_ - 1);
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            largest = std::max(largest, std::abs(step_.distance[k]) / now_.point.distance[k]);
        }
        return largest;
    }

    /// Leaves the derivatives at the trial. False outside the region.
    bool try_share(double share) {
        if (!form_.advance(now_.point, step_.w, share, trial_)) {
            return false;
        }
        form_.reset_slacks(trial_, {.lower = 1 - boundary_share});
        return form_.largest_residual(trial_) <=
                   std::max(options_.feasibility_tolerance, form_.largest_residual(now_.point)) &&
               zeta_at(trial_) > 0 && form_.differentiate(trial_);
    }

    /// Whether the method's function still falls there. Slopes keep the digits that values would lose.
    bool falls_at(double share) {
        if (!try_share(share)) {
            return false;
        }
        Iterate there{trial_, now_.y, {}};
        form_.centre_multipliers(zeta_at(trial_), there);
        form_.lagrangian_gradient(there.y, gradient_);
        double slope = inner_product(gradient_, step_.w);
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            slope -= there.z[k] * step_.distance[k];
        }
        return slope < 0;
    }

    double best_share() {
        double low = 0;
        double high = boundary_share * share_to_boundary(now_.point.distance, step_.distance, longest_share);
        for (int round = 0; round < bisections || (low == 0 && round < 4 * bisections); ++round) {
            const double middle = (low + high) / 2;
            (falls_at(middle) ? low : high) = middle;
        }
        return low;
    }

    /// The multipliers are those that the whole step foresees.
    bool move(double share) {
        if (!try_share(share)) {
            share = best_share();
            if (!try_share(share)) {
                return false;
            }
        }
        std::swap(now_.point, trial_);
        const double weight = std::max(objective_weight_, 1 - near_centre);
        for (std::size_t row = 0; row < now_.y.size(); ++row) {
            now_.y[row] = (now_.y[row] + step_.y[row]) / weight;
        }
        for (std::size_t k = 0; k < now_.z.size(); ++k) {
            now_.z[k] = std::max(0.0, now_.z[k] + step_.z[k]) / weight;
        }
        return true;
    }

    bool record(double share) {
        form_.lagrangian_gradient(now_.y, gradient_);
        InteriorIteration line = log_line(form_, now_.point, measure_errors(form_, now_, gradient_));
        line.iteration = ++result_.iterations;
        line.barrier = zeta_at(now_.point);
        line.primal_step = share;
        line.dual_step = 1;
        line.regularisation = newton_.regularisation();
        result_.log.push_back(line);
        return !options_.on_iteration ||
               options_.on_iteration(result_.log.back(), std::span(now_.point.w).first(form_.variables()));
    }

    const InteriorOptions& options_;
    InteriorResult& result_;
    StandardForm form_;
    NewtonSystem newton_;
    Iterate now_;
    PrimalPoint trial_;
    NewtonStep step_;
    double zeta_ = 0;
    double kappa_ = 0;
    double objective_weight_ = 1; ///< With which f enters the conditions that the step foresees.
    std::vector<double> gradient_;
    std::vector<double> hessian_;
};

} // namespace

InteriorResult solve_convex(NonlinearProgram& program, const InteriorOptions& options) {
    Feasibility feasibility(program);
    std::vector<InteriorIteration> log;
    bool inside = false;
    InteriorOptions first_phase = options;
    first_phase.curvature = Curvature::exact;
    first_phase.on_iteration = [&](InteriorIteration line, std::span<const double> x) {
        line.restoring = true;
        line.objective = feasibility.program_objective;
        log.push_back(line);
        if (options.on_iteration && !options.on_iteration(line, x)) {
            return false;
        }
        inside = feasibility.strictly_inside && line.violation <= options.feasibility_tolerance;
        return !inside;
    };
    InteriorResult result = solve_with_restoration(feasibility, first_phase);
    result.log = std::move(log);
    result.objective = feasibility.program_objective;
    if (inside) {
        PathFollower(program, options, result).run();
    } else if (result.optimal()) {
        result.status = InteriorStatus::stalled; // The region has no interior.
    }
    return result;
}

} // namespace gridrisk
