#include "gridrisk/numeric/interior_point/restoration.hpp"

#include "gridrisk/numeric/interior_point/elastic_program.hpp"
#include "gridrisk/numeric/interior_point/primal_dual.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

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
