#pragma once

#include "gridrisk/study/sweepable.hpp"

namespace gridrisk {

Sweepable sweepable_schedule();

} // namespace gridrisk
