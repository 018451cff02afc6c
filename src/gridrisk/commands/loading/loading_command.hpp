#pragma once

#include "gridrisk/study/command.hpp"

namespace gridrisk {

struct Sweepable;

/// `gridrisk loading`. Collective; rank 0 does the work.
ExitStatus run_loading(const CommonOptions& options);

Sweepable sweepable_loading();

} // namespace gridrisk
