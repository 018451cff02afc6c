#pragma once

#include "gridrisk/commitment/horizon.hpp"
#include "gridrisk/study/study_run.hpp"

namespace gridrisk {

/// Throws `InputError` if a given schedule lacks some of these hours.
void require_scheduled(const Study& study, const CommitmentSetup& setup, HourRange hours);

/// Hands a window's result to the commitment. A failure ends the run, as nothing can stand in for it.
void take_window(HorizonCommitment& commitment, int pass, const TaskResult& result);

/// Commits these hours on all ranks. The result is rank 0's.
CommittedHours commit_hours(StudyRun& run, const CommitmentSetup& setup, HourRange hours);

/// For a command that goes on to the hourly engine. If the study's method is a schedule, it commits these
/// hours and gives the schedule to the study on every rank. The result is rank 0's.
std::optional<CommittedHours> commit_first(StudyRun& run, const CommitmentSetup& setup, HourRange hours);

} // namespace gridrisk
