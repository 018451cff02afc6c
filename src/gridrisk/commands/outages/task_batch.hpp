#pragma once

#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/parallel/task_farm.hpp"

namespace gridrisk::outages {

/// Tasks that need nothing from one another. Every rank gets all their results, so the ranks always agree on
/// what comes next.
struct TaskBatch {
    std::string unit; ///< In the plural.
    std::int64_t tasks = 0;
    TaskFunction task;
    std::function<void(std::int64_t task, std::span<const std::byte> result)> take;
    bool costs_scenarios = false;
};

/// `compute(task)` returns something that `pack` takes, and `take(task, result)` gets it.
template <class Compute, class Take>
TaskBatch batch_of(std::string unit, std::size_t tasks, Compute compute, Take take) {
    using Result = std::invoke_result_t<Compute, std::int64_t>;
    return {
        std::move(unit), static_cast<std::int64_t>(tasks),
        [compute](std::int64_t task) { return pack(compute(task)); },
        [take](std::int64_t task, std::span<const std::byte> bytes) { take(task, unpack<Result>(bytes)); }};
}

} // namespace gridrisk::outages
