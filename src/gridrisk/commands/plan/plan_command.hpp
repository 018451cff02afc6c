#pragma once

#include "gridrisk/study/command.hpp"

namespace gridrisk {

/// Runs the stages that have changed, each as its own command, and joins them into one result. Collective,
/// and needs an `MpiSession`.
ExitStatus run_plan(const CommonOptions& common);

} // namespace gridrisk
