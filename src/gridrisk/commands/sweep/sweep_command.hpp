#pragma once

#include "gridrisk/study/command.hpp"

#include <optional>

namespace gridrisk {

struct SweepOptions {
    std::vector<std::string> vary;            ///< In place of the study's `sweep.vary`.
    std::optional<std::string> hours;         ///< `FIRST:LAST`, for a command that takes it.
    std::optional<std::string> part;          ///< `I/N`.
    std::vector<std::filesystem::path> merge; ///< Parts to join, instead of running anything.
};

/// Collective, and needs an `MpiSession`. Rank 0 prints, and returns the status that counts.
ExitStatus run_sweep(CommonOptions common, const SweepOptions& options);

} // namespace gridrisk
