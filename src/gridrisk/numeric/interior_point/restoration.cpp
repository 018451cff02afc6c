#include "gridrisk/numeric/interior_point/methods.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Minimises the summed violation of another program's rows, within its bounds on x. Each finite bound of a
/// row gets a variable, after the program's own, by which the row may pass it.
class ElasticProgram final : public NonlinearProgram {
public:
    /// Starts from x, where the program's rows have those values.
    ElasticProgram(NonlinearProgram& program, std::span<const double> x, std::span<const double> rows);

    /// Of the program's rows at the last point evaluated.
    double summed_violation() const { return summed_violation_; }
    double largest_violation() const { return largest_violation_; }
    double program_objective() const { return program_objective_; }
    std::span<const double> program_rows() const { return program_rows_; }

    const ProgramShape& shape() const override { return shape_; }
    bool values(std::span<const double> x, double& objective, std::span<double> rows) override;
    bool derivatives(std::span<const double> x, std::span<double> gradient,
                     std::span<double> jacobian) override;
    void hessian(std::span<const double> x, double objective_weight, std::span<const double> row_weights,
                 std::span<double> entries) override;

private:
    struct Stretch {
        int row = 0;
        double sign = 1; ///< With which it is added to the row.
    };

    void measure(std::span<const double> rows);

    NonlinearProgram& program_;
    ProgramShape shape_;
    std::size_t own_variables_;
    std::vector<Stretch> stretches_;
    std::vector<double> program_rows_;
    double program_objective_ = 0;
    double summed_violation_ = 0;
    double largest_violation_ = 0;
};

ElasticProgram::ElasticProgram(NonlinearProgram& program, std::span<const double> x,
                               std::span<const double> rows)
    : program_(program), shape_(program.shape()), own_variables_(x.size()) {
    shape_.start.assign(x.begin(), x.end());
    for (int row = 0; row < static_cast<int>(rows.size()); ++row) {
        const Bounds& bounds = shape_.rows[row];
        for (const auto& [sign, bound] : {std::pair{1.0, bounds.lower}, {-1.0, bounds.upper}}) {
            if (std::isfinite(bound)) {
                stretches_.push_back({row, sign});
                shape_.jacobian.push_back({row, static_cast<int>(shape_.variables.size())});
                shape_.variables.push_back({.lower = 0});
                shape_.start.push_back(std::max(0.0, sign * (bound - rows[row])));
            }
        }
    }
    measure(rows);
}

void ElasticProgram::measure(std::span<const double> rows) {
    program_rows_.assign(rows.begin(), rows.end());
    summed_violation_ = largest_violation_ = 0;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const Bounds& bounds = shape_.rows[row];
        const double excess = std::max({0.0, bounds.lower - rows[row], rows[row] - bounds.upper});
        summed_violation_ += excess;
        largest_violation_ = std::max(largest_violation_, excess);
    }
}

bool ElasticProgram::values(std::span<const double> x, double& objective, std::span<double> rows) {
    if (!program_.values(x.first(own_variables_), program_objective_, rows)) {
        return false;
    }
    measure(rows);
    objective = 0;
    for (std::size_t k = 0; k < stretches_.size(); ++k) {
        objective += x[own_variables_ + k];
        rows[stretches_[k].row] += stretches_[k].sign * x[own_variables_ + k];
    }
    return true;
}

bool ElasticProgram::derivatives(std::span<const double> x, std::span<double> gradient,
                                 std::span<double> jacobian) {
    const std::size_t own_entries = jacobian.size() - stretches_.size();
    if (!program_.derivatives(x.first(own_variables_), gradient.first(own_variables_),
                              jacobian.first(own_entries))) {
        return false;
    }
    std::ranges::fill(gradient.first(own_variables_), 0);
    std::ranges::fill(gradient.subspan(own_variables_), 1);
    std::ranges::transform(stretches_, jacobian.subspan(own_entries).begin(), &Stretch::sign);
    return true;
}

void ElasticProgram::hessian(std::span<const double> x, double /*objective_weight*/,
                             std::span<const double> row_weights, std::span<double> entries) {
    program_.hessian(x.first(own_variables_), 0, row_weights, entries);
}

/// Restoration has done its job when this share of the violation is left.
constexpr double restored_share = 1e-3;
constexpr double restoring_barrier = 0.1;
constexpr double restoring_margin = 0.1;
constexpr double restarting_margin = 0.01;
/// A least violation is no proof of infeasibility within this multiple of the tolerance.
constexpr double doubtful_multiple = 100;
constexpr int most_restorations = 4;

/// Joins several runs into one result, with one log and one limit on iterations.
class Runs {
public:
    Runs(NonlinearProgram& program, const InteriorOptions& options) : program_(program), options_(options) {}

    InteriorResult solve() {
        optimise(program_.shape().start);
        for (int round = 0; round < most_restorations && needs_restoring() && restore(); ++round) {
            optimise(std::vector(result_.x));
        }
        result_.log = std::move(log_);
        return std::move(result_);
    }

private:
    bool needs_restoring() const {
        return result_.status == InteriorStatus::stalled &&
               result_.violation > options_.feasibility_tolerance;
    }

    InteriorOptions remaining_options() const {
        InteriorOptions options = options_;
        options.max_iterations -= result_.iterations;
        return options;
    }

    /// A later run's start is no iteration, and is left out.
    bool record(InteriorIteration line, std::span<const double> x) {
        if (line.iteration == 0 && !log_.empty()) {
            return true;
        }
        line.iteration += result_.iterations;
        log_.push_back(line);
        stopped_ = options_.on_iteration && !options_.on_iteration(line, x);
        return !stopped_;
    }

    void adopt(InteriorResult run) {
        run.iterations += result_.iterations;
        run.factorisations += result_.factorisations;
        run.mumps_factorisations += result_.mumps_factorisations;
        run.inaccurate_steps += result_.inaccurate_steps;
        result_ = std::move(run);
    }

    void optimise(std::span<const double> start) {
        InteriorOptions options = remaining_options();
        options.on_iteration = [&](const InteriorIteration& line, std::span<const double> x) {
            return record(line, x);
        };
        if (!log_.empty()) {
            options.start_margin = std::min(options.start_margin, restarting_margin);
            options.initial_barrier = std::min(options.initial_barrier, restoring_barrier);
        }
        InteriorResult run = run_primal_dual(program_, start, options, RunPurpose::optimum);
        if (run.status == InteriorStatus::evaluation_failed && !log_.empty()) {
            result_.status = InteriorStatus::stalled;
        } else {
            adopt(std::move(run));
        }
    }

    /// True if the search can start again.
    bool restore() {
        const std::size_t variables = result_.x.size();
        ElasticProgram elastic(program_, result_.x, result_.rows);
        const double goal = restored_share * elastic.summed_violation();
        InteriorResult reached = result_; // The program's own values at the last iterate.
        InteriorOptions options = remaining_options();
        options.initial_barrier = restoring_barrier;
        options.start_margin = restoring_margin;
        options.on_iteration = [&](InteriorIteration line, std::span<const double> x) {
            const bool enough =
                line.iteration > 0 && std::min(line.objective, elastic.summed_violation()) <= goal;
            line.restoring = true;
            reached.objective = line.objective = elastic.program_objective();
            reached.violation = line.violation = elastic.largest_violation();
            reached.rows.assign(elastic.program_rows().begin(), elastic.program_rows().end());
            return record(line, x.first(variables)) && !enough;
        };
        InteriorResult run =
            run_primal_dual(elastic, elastic.shape().start, options, RunPurpose::feasibility);
        if (run.status == InteriorStatus::evaluation_failed) {
            return false;
        }
        run.objective = reached.objective;
        run.violation = reached.violation;
        run.rows = std::move(reached.rows);
        run.x.resize(variables);
        run.variable_multipliers.resize(variables);
        const bool nearly_feasible = run.violation <= doubtful_multiple * options_.feasibility_tolerance;
        const bool restored = !stopped_ && (run.status == InteriorStatus::stopped || nearly_feasible);
        if (run.optimal() || restored) {
            run.status = nearly_feasible || restored ? InteriorStatus::stalled : InteriorStatus::infeasible;
        }
        adopt(std::move(run));
        return restored;
    }

    NonlinearProgram& program_;
    const InteriorOptions& options_;
    InteriorResult result_;
    std::vector<InteriorIteration> log_;
    bool stopped_ = false; ///< By the caller.
};

} // namespace

InteriorResult solve_with_restoration(NonlinearProgram& program, const InteriorOptions& options) {
    return Runs(program, options).solve();
}

} // namespace gridrisk
