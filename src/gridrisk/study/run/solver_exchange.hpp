#pragma once

#include "gridrisk/engine/solution_file.hpp"
#include "gridrisk/study/command.hpp"
#include "gridrisk/study/study.hpp"

#include <functional>
#include <optional>

namespace gridrisk {

/// `--write-mps` and `--read-solution`, of which at most one is given.
struct SolverExchange {
    std::filesystem::path mps;
    std::filesystem::path solution;

    bool writes() const { return !mps.empty(); }
    bool reads() const { return !solution.empty(); }
};

/// Takes the place of `StudyRun::open_result` when the program is to be written: it refuses a file that is
/// taken before any work. Collective.
void claim_mps_file(const SolverExchange& exchange, const CommonOptions& common, const Study& study);

/// Builds the program on rank 0, writes it and says so. The command ends with this, and has no result file.
/// Collective.
ExitStatus export_program(const SolverExchange& exchange, const CommonOptions& common,
                          const std::function<LabelledProgram()>& build);

/// The text for `read_solution_file`, if there is a solution. It becomes one of the study's inputs, so this
/// comes before `StudyRun::open_result`. Collective.
std::optional<TextFile> load_solution(const SolverExchange& exchange, const CommonOptions& common,
                                      Study& study);

} // namespace gridrisk
