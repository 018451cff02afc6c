#pragma once

#include "gridrisk/parallel/task_farm.hpp"

namespace gridrisk {

/// Runs some tasks, and returns their results in order to every rank that calls it. `unit` says what they
/// are, in the plural. A task that fails makes it throw.
using FanOut =
    std::function<std::vector<Bytes>(std::int64_t tasks, const std::string& unit, const TaskFunction& task)>;

/// A `FanOut` for work that is itself one task.
inline std::vector<Bytes> one_after_another(std::int64_t tasks, const std::string& /*unit*/,
                                            const TaskFunction& task) {
    std::vector<Bytes> results;
    results.reserve(tasks);
    for (std::int64_t index = 0; index < tasks; ++index) {
        results.push_back(task(index));
    }
    return results;
}

/// The sentence for a task that failed.
inline std::string failure_of(const TaskResult& result, const std::string& unit) {
    return "task " + std::to_string(result.report.task + 1) + " of the " + unit +
           " failed: " + result.reason();
}

} // namespace gridrisk
