#pragma once

#include "gridrisk/io/files/text_file.hpp"
#include "gridrisk/numeric/mps.hpp"

namespace gridrisk {

/// Reads another solver's solution of the program that `write_mps` wrote, in the form of Cbc, CPLEX, Gurobi,
/// HiGHS or SCIP. A column that is left out is 0. Solvers print few digits, so only the integer columns are
/// taken and the others are solved for again. The solution is `feasible`, with no bound. Throws `InputError`
/// if the file is for another program, or its solution breaks a bound or a row.
MipSolution read_solution_file(const TextFile& file, const LabelledProgram& labelled);

} // namespace gridrisk
