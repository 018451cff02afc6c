#pragma once

#include "gridrisk/numeric/interior_point/interior_point.hpp"

namespace gridrisk {

/// The logarithmic barrier or the method of centres, as the options say, with the exact Hessian.
InteriorResult solve_convex(NonlinearProgram& program, const InteriorOptions& options);

} // namespace gridrisk
