#pragma once

#include "gridrisk/commands/plan/stage_results.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

struct FinishedPlan {
    const Study& study;
    const ResultReader& result; ///< With the groups of all stages.
    std::filesystem::path file;
    std::span<const StageResult> stages;
    double seconds = 0;
};

Answer plan_answer(const FinishedPlan& plan);

} // namespace gridrisk
