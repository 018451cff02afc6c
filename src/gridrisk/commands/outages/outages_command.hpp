#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/study/run/solver_exchange.hpp"

namespace gridrisk {

/// Collective, and needs an `MpiSession`.
ExitStatus run_outages(const CommonOptions& common, const SolverExchange& exchange);

Sweepable sweepable_outages();

} // namespace gridrisk
