#pragma once

#include "gridrisk/commands/commit/commitment_tables.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run.hpp"

#include <memory>

namespace gridrisk {

/// Throws `InputError` if a given schedule lacks some of these hours.
void require_scheduled(const Study& study, const CommitmentSetup& setup, HourRange hours);

/// `check` has no `--hours`, and so takes a given schedule to be for the hours that it has.
inline HourRange hours_to_check(const Request& request, const CommitmentSetup& setup, HourRange hours) {
    return request.role == JobRole::checked ? setup.given.hours : hours;
}

/// Commits these hours of the study's first year, and gives the schedule to the study on every rank. Null if
/// its method needs no schedule. Only rank 0 has the dispatch and the costs.
///
/// Jobs share the work if their keys say that they can, so the study's system must be as it was loaded.
std::shared_ptr<const CommittedHours> commit_first(Run& run, Study& study, const CommitmentSetup& setup,
                                                   HourRange hours);

} // namespace gridrisk
