#pragma once

#include "gridrisk/core/progress.hpp"
#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/parallel/fan_out.hpp"
#include "gridrisk/parallel/thread_count.hpp"
#include "gridrisk/study/command.hpp"
#include "gridrisk/engine/run_journal.hpp"
#include "gridrisk/study/run/run_record.hpp"
#include "gridrisk/study/study.hpp"

#include <optional>

namespace gridrisk {

/// A batch of tasks, and what its progress is counted in.
struct Workload {
    std::int64_t tasks = 0;
    std::int64_t units = 0;
    std::string unit; ///< In the plural.
    std::int64_t units_per_task = 1;
};

/// Thrown on every rank when `--resume` finds the result complete. Rank 0 has printed the earlier answer.
struct AlreadyComplete {
    ExitStatus status = ExitStatus::done;
};

/// What every command that fans out has in common: the study on each rank, the result file and its
/// journal on rank 0, the farm between them, and the record of the run. All but the accessors are collective,
/// and throw on all ranks alike.
class StudyRun {
public:
    using Loader = std::function<Study(const std::filesystem::path&, const std::vector<std::string>&)>;

    /// Reads the study. A command with files of its own, or with no network, brings its own loader.
    StudyRun(CommonOptions options, std::string command, const Loader& load = load_study);

    const Study& study() const { return study_; }
    /// For a command whose stages fill the study in, or move on to its next year.
    Study& study() { return study_; }
    /// On rank 0, once opened.
    ResultWriter& result() { return *result_; }

    /// Refuses an output that is taken, so it comes before any work. May throw `AlreadyComplete`.
    void open_result();
    /// Prints assumptions and warnings. It comes after every check of the input, so that an error stands
    /// alone.
    void announce() const;

    /// Once the result is open, finished tasks are journalled, and a resumed run gives them to the sink as if
    /// they had just run. So a run's batches, and what each task means, must not depend on the number of
    /// ranks or threads, and a task must have no effect but its result. A stop ends the process in here.
    void fan_out(const Workload& workload, const TaskFunction& function, const TaskSink& sink);
    /// The same, for tasks whose results every rank needs. It is valid while this object lives.
    FanOut over_ranks();
    /// Books the time since the last phase ended.
    void end_phase(const std::string& name);

    /// Commits the result with rank 0's answer in it, prints that, and returns its status.
    ExitStatus finish(const std::function<Answer(const RunRecord&)>& answer_for);

private:
    void complete_record();
    void commit();
    void print(const Answer& answer) const;

    CommonOptions options_;
    std::string command_;
    Stopwatch phase_watch_;
    Study study_;
    ThreadChoice threads_;
    RunRecord record_;
    std::optional<RunJournal> journal_; ///< Its lock outlives the result's temporary file.
    std::optional<ResultWriter> result_;
};

} // namespace gridrisk
