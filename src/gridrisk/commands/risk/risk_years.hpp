#pragma once

#include "gridrisk/commands/risk/risk_summary.hpp"
#include "gridrisk/study/study_run.hpp"

namespace gridrisk {

/// Runs `assess_year` with each year in turn as the run's study, writing into the group `/year/N`. Then adds
/// the years up and finishes the run. One year is in memory at a time. Collective.
ExitStatus run_risk_by_year(StudyRun& run, const CommonOptions& common,
                            const std::function<RiskOutcome()>& assess_year);

} // namespace gridrisk
