#pragma once

#include "gridrisk/commands/sweep/outcome_store.hpp"
#include "gridrisk/commands/sweep/sweep_plan.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// Writes the axes and each point's values into the group `/sweep`.
void write_sweep_plan(ResultWriter& file, const SweepPlan& plan);

/// Adds the outcomes of every point. What a point lacks is NaN.
void write_sweep_outcomes(ResultWriter& file, const OutcomeStore& store);

} // namespace gridrisk
