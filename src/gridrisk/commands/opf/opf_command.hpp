#pragma once

#include "gridrisk/study/command.hpp"

namespace gridrisk {

struct Sweepable;

/// Collective, and needs an `MpiSession`. Rank 0 prints, and returns the status that counts. If `solved_case`
/// is not empty, an optimum is written there too, as a MATPOWER case.
ExitStatus run_opf(const CommonOptions& options, const std::filesystem::path& solved_case = {});

Sweepable sweepable_opf();

} // namespace gridrisk
