#pragma once

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/parallel/task_farm.hpp"
#include "gridrisk/result/output.hpp"

#include <cstdint>
#include <ctime>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

// The groups that every result has: `/network` and `/study` say what was computed, and `/run` how.
namespace gridrisk {

class ResultWriter;
struct Network;
struct Study;

enum class ExitStatus {
    done = 0,
    unsound = 1,   ///< Something did not converge or verify, or the run itself broke down.
    bad_input = 2, ///< Bad usage too.
    stopped = 75,  ///< Early, with the finished work saved.
};

/// One wave of tasks.
struct BatchRecord {
    std::string unit;
    std::int64_t tasks = 0;
    std::int64_t resumed_tasks = 0;
    std::int64_t bytes = 0; ///< Of all its tasks' results.
    double seconds = 0;
    double longest_task_seconds = 0;
    SerialCosts serial = {};
};

struct RankRecord {
    std::int32_t rank = 0;
    std::string host = {};
    std::int32_t threads = 1;
    std::int64_t tasks = 0;
    double task_seconds = 0;
    std::vector<double> phase_seconds = {};
};

struct Phase {
    std::string name;
    double seconds = 0;
};

/// All that may differ between two runs of one study.
struct RunRecord {
    std::time_t started = std::time(nullptr);
    Stopwatch phase_watch = {};
    std::filesystem::path input = {};
    std::filesystem::path result = {};
    std::string identity = {}; ///< See `run_identity`.
    std::vector<Phase> phases = {};
    std::vector<BatchRecord> batches = {};
    std::vector<RankRecord> ranks = {};

    /// Adds the time since the last phase ended to the phase of this name.
    void end_phase(const std::string& name);
    double seconds() const;
};

/// What a command tells its user at the end.
struct Answer {
    std::string text;
    std::string json;
    ExitStatus status = ExitStatus::done;
};

/// The job's output with what all commands add: the study's name and notices, and the result's name and time.
Answer answer_of(Output output, const Study& study, const RunRecord& record);

/// What `--json` prints in place of an answer.
std::string error_json(const std::string& message, const SourceLine& where, ExitStatus status);

void write_network(ResultWriter& file, const Network& network);
void write_study(ResultWriter& file, const Study& study);
/// With the answer, so that a job that is run again can give the same one.
void write_run_record(ResultWriter& file, const RunRecord& record, const Answer& answer);

/// Their declarations.
std::vector<const TableSchema*> common_tables();

struct FinishedRun {
    std::string identity;
    Answer answer;
};

/// Nothing if the file is not a result, is damaged, or does not say what run made it.
std::optional<FinishedRun> read_finished_run(const std::filesystem::path& result);

} // namespace gridrisk
