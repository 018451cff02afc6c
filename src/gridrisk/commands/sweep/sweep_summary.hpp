#pragma once

#include "gridrisk/commands/sweep/sweep_parts.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

struct SweepReport {
    ResultReader file; ///< With the study and the plan in it.
    const OutcomeStore& store;
    const RunRecord& run;
    std::optional<SweepPart> part;
    WorkCounts work;
};

/// About the points that the store has.
Answer sweep_answer(const SweepReport& report);

} // namespace gridrisk
