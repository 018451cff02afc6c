#pragma once

#include "gridrisk/study/command.hpp"

namespace gridrisk {

struct SolverExchange;

/// Collective, and needs an `MpiSession`.
ExitStatus run_schedule(const CommonOptions& common, const SolverExchange& exchange);

} // namespace gridrisk
