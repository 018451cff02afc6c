#pragma once

#include "gridrisk/study/sweep/sweepable.hpp"

namespace gridrisk {

Sweepable sweepable_risk();

} // namespace gridrisk
