#pragma once

#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/parallel/task_farm.hpp"
#include "gridrisk/study/command.hpp"
#include "gridrisk/study/study.hpp"

#include <ctime>
#include <optional>

namespace gridrisk {

/// One fan-out.
struct BatchRecord {
    std::string unit;
    std::int64_t tasks = 0;
    std::int64_t resumed_tasks = 0;
    std::int64_t bytes = 0; ///< Of all its tasks' results.
    double seconds = 0;
    double longest_task_seconds = 0;
    SerialCosts serial = {};
};

/// All that may differ between two runs of one study.
struct RunRecord {
    std::time_t started = 0;
    std::filesystem::path input;
    std::filesystem::path result;
    std::string identity; ///< See `run_identity`.

    std::vector<std::string> phases;
    std::vector<double> phase_seconds;
    std::vector<BatchRecord> batches;

    // By rank.
    std::vector<std::string> hosts;
    std::vector<std::int32_t> threads;
    std::vector<std::int64_t> tasks;
    std::vector<double> task_seconds;
    std::vector<std::vector<double>> phase_seconds_by_rank;

    double seconds() const;
};

/// What a command tells its user at the end.
struct Answer {
    std::string text;
    std::string json;
    ExitStatus status = ExitStatus::done;
};

struct FinishedRun {
    std::string identity;
    Answer answer;
};

/// Writes the group `/run`.
void write_run_record(ResultWriter& file, const RunRecord& record);
/// Adds to it, so that a job that is run again can give the same answer.
void write_answer(ResultWriter& file, const Answer& answer);
/// Nothing if the file is not a result, or does not say what run made it. Nor if it is damaged, which only a
/// call that `verifies` looks for everywhere.
std::optional<FinishedRun> read_finished_run(const std::filesystem::path& result, bool verifies = true);

/// Writes the groups `/study` and `/network`, which say what was computed.
void write_study(ResultWriter& file, const Study& study);

} // namespace gridrisk
