#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"

namespace gridrisk {

/// Runs the plan's stages in turn and joins their outcomes. A sweep writes no result for a stage to read, so
/// those that are fed by another are left out.
Sweepable sweepable_plan();

} // namespace gridrisk
