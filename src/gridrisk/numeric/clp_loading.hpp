#pragma once

#include "gridrisk/numeric/linear_program.hpp"

class ClpSimplex;

namespace gridrisk {

/// All but the objective's constant and the basis.
void load_program(ClpSimplex& model, const LinearProgram& program);

/// A limit on effort, not on time, so that a stalled solve ends in the same way on every run.
void limit_iterations(ClpSimplex& model);

/// Clp's own verdict on its last solve.
LpStatus status_of(const ClpSimplex& model);

} // namespace gridrisk
