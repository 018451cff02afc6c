#pragma once

#include "gridrisk/study/sweep/sweepable.hpp"

namespace gridrisk {

Sweepable sweepable_schedule();

} // namespace gridrisk
