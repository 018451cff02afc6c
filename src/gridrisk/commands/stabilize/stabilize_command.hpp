#pragma once

#include "gridrisk/study/command.hpp"

namespace gridrisk {

struct Sweepable;

/// Collective, and needs an `MpiSession`. Rank 0 prints, and returns the status that counts.
ExitStatus run_stabilize(const CommonOptions& options);

Sweepable sweepable_stabilize();

} // namespace gridrisk
