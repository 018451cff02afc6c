#pragma once

#include "gridrisk/commands/loading/loading_outcome.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

struct LoadingReport {
    const Study& study;
    const LoadingStudy& loading;
    const LoadingOutcome& outcome;
    const RunRecord& run;
};

std::string loading_text(const LoadingReport& report);
std::string loading_json(const LoadingReport& report);

} // namespace gridrisk
