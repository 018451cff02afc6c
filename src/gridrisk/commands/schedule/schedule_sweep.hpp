#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"

namespace gridrisk {

Sweepable sweepable_schedule();

} // namespace gridrisk
