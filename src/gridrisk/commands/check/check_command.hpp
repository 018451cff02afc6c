#pragma once

#include "gridrisk/study/command.hpp"

namespace gridrisk {

/// Reads and validates a study, and prints a summary with every assumption and warning.
ExitStatus run_check(const CommonOptions& options);

} // namespace gridrisk
