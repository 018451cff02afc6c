#pragma once

#include "gridrisk/numeric/interior_point/interior_point.hpp"

namespace gridrisk {

enum class RunPurpose {
    optimum,     ///< The run ends as `stalled` where feasibility has to be restored.
    feasibility, ///< The program is an `ElasticProgram`.
};

/// One run of the primal-dual method from a point.
InteriorResult run_primal_dual(NonlinearProgram& program, std::span<const double> start,
                               const InteriorOptions& options, RunPurpose purpose);

/// Runs the primal-dual method. Where it stalls short of feasibility, the same method minimises the violation
/// alone: either that falls enough to start again, or its minimum shows which limits conflict.
InteriorResult solve_with_restoration(NonlinearProgram& program, const InteriorOptions& options);

/// The logarithmic barrier or the method of centres, as the options say, with the exact Hessian.
InteriorResult solve_convex(NonlinearProgram& program, const InteriorOptions& options);

} // namespace gridrisk
