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

} // namespace gridrisk
