#pragma once

#include "gridrisk/commands/sweep/sweep_plan.hpp"

namespace gridrisk {

/// Runs a batch on all ranks, as `run_tasks` does. `points_done` is for showing progress.
using WaveRunner = std::function<void(std::int64_t tasks, std::int64_t points_done,
                                      const TaskFunction& function, const TaskSink& sink)>;

/// Gets each point once, on rank 0, as its job ends.
using PointSink = std::function<void(std::int64_t point, const Outcomes& outcomes)>;

/// Runs a job for each group. A wave is one batch with the next stage of as many jobs as the plan's memory
/// allows. Waves do not depend on the ranks or threads, so that a journal fits any number of them.
///
/// Collective. The counts are rank 0's.
WorkCounts run_in_waves(const SweepPlan& plan, std::span<const PointGroup> groups, const WaveRunner& run_wave,
                        const PointSink& sink);

} // namespace gridrisk
