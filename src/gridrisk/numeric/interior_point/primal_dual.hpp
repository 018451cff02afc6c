#pragma once

#include "gridrisk/numeric/interior_point/interior_point.hpp"

namespace gridrisk {

/// One run of the primal-dual method from a point. It ends as `stalled` where feasibility has to be restored.
InteriorResult run_primal_dual(NonlinearProgram& program, std::span<const double> start,
                               const InteriorOptions& options);

} // namespace gridrisk
