#pragma once

#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/fan_out.hpp"
#include "gridrisk/result/output.hpp"
#include "gridrisk/result/result_writer.hpp"

#include <any>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <typeindex>

namespace gridrisk {

class Runner;

/// A solve that broke down so that its job has no answer. A sweep records it and goes on with the other
/// points; any other run ends with status 1. A sink may throw it; elsewhere all ranks must throw it alike.
class JobFailed : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A batch of tasks, and what its progress is counted in.
struct Workload {
    std::int64_t tasks = 0;
    std::int64_t units = 0;
    std::string unit; ///< In the plural.
    std::int64_t units_per_task = 1;
};

/// A task in two steps, of which several jobs may have the first in common.
struct SharedTask {
    std::string key; ///< Names all that `solve` depends on.
    std::function<std::any(std::int64_t task)> solve;
    /// The last job to get what was solved may use it up.
    std::function<Bytes(std::int64_t task, std::any& solved, bool is_last)> finish;
};

/// How much of each kind of work was done, such as `cells_solved`.
using WorkCounts = std::map<std::string, std::int64_t>;

/// A job's way to the task farm, to other jobs and to its result.
///
/// A job is ordinary code that every rank runs in step. Where it asks for tasks or for another job's result
/// it is suspended, and the runner joins the tasks of all such jobs into one batch. So those calls are
/// collective, and none may be made inside `on_first_rank` or a `catch` block.
///
/// Finished tasks are journalled, and a resumed run gives them to the sink as if they had just run. So a
/// job's batches must not depend on the number of ranks or threads, and a task must have no effect but its
/// result.
class Run {
public:
    /// `file` is rank 0's, and `has_file` is the same on all.
    Run(Runner& runner, bool has_file, std::optional<ResultWriter> file)
        : runner_(runner), has_file_(has_file), file_(std::move(file)) {}

    /// The sink gets each task's result on rank 0, in order.
    void fan_out(const Workload& workload, const TaskFunction& task, const TaskSink& sink);
    void fan_out(const Workload& workload, const SharedTask& task, const TaskSink& sink);
    /// For tasks whose results every rank needs. One that fails throws `JobFailed`.
    FanOut over_ranks();
    /// For a job that does not fan out: it is one task, so that a sweep's points run side by side. Adds what
    /// `compute` gives, and throws on all ranks what it throws.
    void in_one_task(const std::string& unit, const std::function<Output()>& compute);

    /// Runs `count` other jobs, as many at a time as the memory allows, and waits for them. Each has an
    /// output of its own, and writes into this job's file. `unit` is what they are, in the plural.
    void side_by_side(std::int64_t count, const std::string& unit,
                      const std::function<void(Run& run, std::int64_t index)>& job);

    /// What `compute` gives, or gave to another job with the same key, which names all that it depends on. It
    /// may ask for tasks, but adds nothing to the output. `bytes` is about the size of its value.
    template <class Compute, class Value = std::invoke_result_t<Compute>>
    std::shared_ptr<const Value> once(const std::string& key, std::size_t bytes, Compute compute) {
        return std::static_pointer_cast<const Value>(
            shared_value(key, bytes, [&] { return std::make_shared<const Value>(compute()); }));
    }

    /// The one object of this type that all jobs of the run have in common.
    template <class Kind>
    Kind& common() {
        return *static_cast<Kind*>(common_object(typeid(Kind), [] { return std::make_shared<Kind>(); }));
    }

    /// Says about how much memory the job holds from now on; the same on every rank.
    void holds(std::size_t bytes);
    /// Books the time since the last phase ended.
    void end_phase(const std::string& name);
    WorkCounts& work();
    /// Whether this rank is to print progress.
    bool shows_progress() const;

    // The output. All ranks may add to it, and only rank 0's counts.

    /// The file gets the table at once.
    void add(Sheet sheet);
    void add(Output more);
    /// `make` runs on rank 0 alone, which has the results of the tasks. Collective.
    void add_on_first_rank(const std::function<Output()>& make);
    /// Without the columns that only the file has.
    Output& output() { return output_; }

    /// A point of a sweep has no file, and so need not make tables that only the file would have.
    bool has_file() const { return has_file_; }
    /// On rank 0, for tables that are written in parts or read back.
    ResultWriter& file() { return *file_; }
    /// For a job that reads its own tables back: one with no file gets a temporary one. Collective.
    void need_file();
    void write_into(const std::string& group);
    void write_nothing();

private:
    std::shared_ptr<const void> shared_value(const std::string& key, std::size_t bytes,
                                             const std::function<std::shared_ptr<const void>()>& compute);
    void* common_object(std::type_index kind, const std::function<std::shared_ptr<void>()>& make);

    Runner& runner_;
    bool has_file_;
    std::optional<ResultWriter> file_;
    Output output_;
};

} // namespace gridrisk
