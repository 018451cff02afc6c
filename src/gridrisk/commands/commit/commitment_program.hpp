#pragma once

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/engine/solution_file.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// The commitment of these hours as one integer program, with every limit of the network. Throws
/// `InputError` if that is too large.
LabelledProgram commitment_program(const Study& study, const CommitmentSetup& setup, HourRange hours);

/// Checks a solution of that program, and makes its schedule the one that `setup` follows.
void follow_solution(const TextFile& solution, const Study& study, CommitmentSetup& setup, HourRange hours);

} // namespace gridrisk
