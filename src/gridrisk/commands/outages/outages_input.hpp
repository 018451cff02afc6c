#pragma once

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/outages/midterm/failure_scenarios.hpp"
#include "gridrisk/outages/midterm/midterm_problem.hpp"
#include "gridrisk/outages/short_term/secure_search.hpp"
#include "gridrisk/outages/working_time.hpp"
#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/study/study.hpp"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace gridrisk::outages {

/// A task whose block is known. One of several blocks is out throughout them.
struct GivenTask {
    std::string name;
    std::vector<BranchIndex> branches; ///< Rising.
    int block = 0;
    int blocks = 1;
    int hours = 0; ///< In each of its blocks.
};

struct MidtermStudy {
    std::vector<BranchIndex> assets;
    MidtermData data;
    SearchLimits limits;

    std::vector<std::vector<double>> given_costs; ///< By asset and block. With these there are no scenarios.
    FailureScenarios scenarios;
    bool keeps_commitment = false; ///< In a scenario, whose hours then go to the hourly engine.
};

/// All that outage planning needs beside the study's system and contingencies.
struct OutageStudy {
    CommitmentSetup setup;
    int first_hour = 0;
    int block_hours = 168;

    std::optional<MidtermStudy> midterm;
    std::vector<GivenTask> given; ///< Without a midterm stage.

    bool has_short_term = true;
    BlockEffort effort;
    WorkingTime working_time;

    HourRange hours_of(int block) const { return {first_hour + block * block_hours, block_hours}; }
    /// A given task; or with a midterm stage, a mode's task, which has no block yet.
    GivenTask task(int number) const;
    bool dispatches() const { return has_short_term || midterm->given_costs.empty(); }
};

/// The `outages` keys and the files that they name, which join the study's inputs. In a plan whose schedule
/// feeds it, it has no tasks yet. Throws `InputError`.
OutageStudy read_outage_study(Study& study, CommitmentSetup setup, bool is_fed = false);

/// Takes the tasks of a plan's schedule, from the result that `open` gives on rank 0. Collective.
void take_fed_tasks(const std::function<ResultReader()>& open, Study& study, OutageStudy& outages);

} // namespace gridrisk::outages
