#pragma once

#include "gridrisk/numeric/interior_point/interior_point.hpp"

namespace gridrisk {

/// Runs the primal-dual method. Where it stalls short of feasibility, the same method minimises the violation
/// alone: either that falls enough to start again, or its minimum shows which limits conflict.
InteriorResult solve_with_restoration(NonlinearProgram& program, const InteriorOptions& options);

} // namespace gridrisk
