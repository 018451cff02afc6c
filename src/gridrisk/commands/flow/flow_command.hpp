#pragma once

#include "gridrisk/study/command.hpp"

namespace gridrisk {

struct Sweepable;

/// Collective, and needs an `MpiSession`. Rank 0 prints, and returns the status that counts.
ExitStatus run_flow(const CommonOptions& options);

Sweepable sweepable_flow();

} // namespace gridrisk
