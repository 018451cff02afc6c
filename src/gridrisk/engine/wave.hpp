#pragma once

#include "gridrisk/engine/run.hpp"
#include "gridrisk/engine/run_record.hpp"

#include <cstdint>
#include <span>
#include <string>

namespace gridrisk {

/// The tasks that one job waits for. It has a plain task or a shared one.
struct JobBatch {
    const Workload& workload;
    const TaskFunction* task;
    const SharedTask* shared;
    const TaskSink& sink;
    std::int64_t job = 0;     ///< Its number, in the order in which jobs began.
    std::string failure = {}; ///< What its sink threw as `JobFailed`. After the wave, every rank has it.
};

/// The task farm as one run uses it.
struct Farm {
    RunRecord& record;
    Journal* journal = nullptr; ///< Rank 0's, if the run has a result.
    int threads = 1;
    bool quiet = false;

    /// Runs the batches of any number of jobs as one batch, a wave, and returns how many tasks that had.
    /// `title` is what the progress of several jobs is counted in. Collective. A stop ends the process in
    /// here.
    std::int64_t run_wave(std::span<JobBatch* const> batches, const std::string& title) const;
};

} // namespace gridrisk
