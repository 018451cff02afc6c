#pragma once

#include "gridrisk/study/input/input_cache.hpp"
#include "gridrisk/commands/sweep/sweep_plan.hpp"

namespace gridrisk {

/// Fills in `plan`, and returns the study that stands for the sweep in its result and journal: the keys as
/// given, the files of every point, and the first point's network and assumptions. Throws `InputError`.
Study read_sweep(const PointInput& common, SweepPlan& plan);

/// Throws `InputError`, naming the first point that the command would refuse. Collective: the ranks share the
/// points.
void check_points(const SweepPlan& plan);

} // namespace gridrisk
