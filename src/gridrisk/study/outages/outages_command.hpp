#pragma once

#include "gridrisk/study/solver_exchange.hpp"
#include "gridrisk/study/sweepable.hpp"

namespace gridrisk {

/// Collective, and needs an `MpiSession`.
ExitStatus run_outages(const CommonOptions& common, const SolverExchange& exchange);

Sweepable sweepable_outages();

class StudyRun;

namespace outages {

struct OutagePlan;
struct OutageStudy;

/// Both stages, or the short-term stage of given tasks, on all ranks. Every rank gets the plan.
OutagePlan plan_outages(StudyRun& run, const OutageStudy& outages);

} // namespace outages
} // namespace gridrisk
