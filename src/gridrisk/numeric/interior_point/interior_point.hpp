#pragma once

#include "gridrisk/numeric/interior_point/nonlinear_program.hpp"

#include <functional>
#include <string_view>

namespace gridrisk {

enum class InteriorMethod {
    primal_dual,
    logarithmic_barrier, ///< For convex programs whose equations are linear, like the next.
    centres,
};

enum class Curvature {
    exact,
    quasi_newton, ///< A dense, damped BFGS matrix: for a few hundred variables at most.
};

enum class Factoriser {
    built_in,            ///< Safe on any thread, so it is the one for tasks.
    built_in_then_mumps, ///< MUMPS takes over if refinement fails. Main thread only, with MPI running.
    mumps,               ///< Likewise.
};

/// One line of the log. Iteration 0 is the starting point.
struct InteriorIteration {
    int iteration = 0;
    double objective = 0;
    double violation = 0;       ///< The largest of any row, in its own unit.
    double dual_error = 0;      ///< The largest entry of the Lagrangian's gradient, scaled.
    double complementarity = 0; ///< The mean product of a bound's distance and its multiplier, scaled.
    double barrier = 0;
    double primal_step = 0; ///< The share of the Newton step that led here.
    double dual_step = 0;
    double regularisation = 0; ///< Added to the Hessian's diagonal.
    bool restoring = false;    ///< The step sought feasibility alone.
};

struct InteriorOptions {
    InteriorMethod method = InteriorMethod::primal_dual;
    Curvature curvature = Curvature::exact;
    Factoriser factoriser = Factoriser::built_in;
    int max_iterations = 500;
    double feasibility_tolerance = 1e-8; ///< On each row, in its own unit.
    double optimality_tolerance = 1e-7;  ///< On the dual error, and on the duality gap over the objective.
    /// With the objective scaled to a largest slope of 1. Lower it, and the next, for a start near the
    /// optimum.
    double initial_barrier = 0.3;
    /// The start is moved inside each bound by this share of the range, or of max(1, |bound|) if that is
    /// less.
    double start_margin = 0.1;
    /// Sees each iterate, the start too. Returning false stops the search.
    std::function<bool(const InteriorIteration&, std::span<const double> x)> on_iteration{};
};

enum class InteriorStatus {
    optimal,    ///< A local optimum, to the tolerances.
    infeasible, ///< A local minimum of the rows' summed violation, which is not 0.
    iteration_limit,
    stopped,           ///< By `on_iteration`.
    stalled,           ///< No step makes progress. With noisy derivatives, this is the usual end.
    unbounded,         ///< The variables grow without limit.
    evaluation_failed, ///< At the start.
};

std::string_view status_name(InteriorStatus status);

/// The last iterate, whatever the status.
///
/// A multiplier is the objective's fall for each unit that its bound rises: positive at an upper bound and
/// negative at a lower one. When infeasible, it is the fall of the summed violation instead, so the bounds
/// and rows with multipliers are those that conflict.
struct InteriorResult {
    InteriorStatus status = InteriorStatus::stalled;
    double objective = 0;
    double violation = 0; ///< The largest of any row.
    std::vector<double> x;
    std::vector<double> rows;
    std::vector<double> variable_multipliers;
    std::vector<double> row_multipliers;
    int iterations = 0;
    int factorisations = 0;
    int mumps_factorisations = 0; ///< Among them.
    /// Steps whose linear solve refinement could not make accurate. If a task's solve fails with some, it is
    /// worth repeating on the main thread with `Factoriser::built_in_then_mumps`.
    int inaccurate_steps = 0;
    std::vector<InteriorIteration> log;

    bool optimal() const { return status == InteriorStatus::optimal; }
};

/// The same program and options give the same bits, on any thread.
InteriorResult minimise(NonlinearProgram& program, const InteriorOptions& options = {});

} // namespace gridrisk
