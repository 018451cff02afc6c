#include "gridrisk/parallel/thread_team.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/task_memory.hpp"

#include <omp.h>

#include <exception>
#include <new>
#include <utility>

namespace gridrisk {
namespace {

TaskResult attempt(const TaskFunction& function, std::int64_t task) {
    const Stopwatch watch;
    const auto ended = [&](TaskOutcome outcome, Bytes bytes) {
        return TaskResult{{task, outcome, this_rank(), watch.seconds()}, std::move(bytes)};
    };
    try {
        return ended(TaskOutcome::done, function(task));
    } catch (const FatalError& error) {
        return ended(TaskOutcome::fatal, to_bytes(error.what()));
    } catch (const std::bad_alloc&) {
        // This depends on the machine, so it must not go into a result as the task's own failure.
        return ended(TaskOutcome::fatal, to_bytes("out of memory; try fewer ranks or threads on a node"));
    } catch (const std::exception& error) {
        return ended(TaskOutcome::failed, to_bytes(error.what()));
    } catch (...) {
        return ended(TaskOutcome::failed, to_bytes("a library threw an exception of its own kind"));
    }
}

} // namespace

void ThreadTeam::run(int workers, const std::function<void()>& lead) {
    std::exception_ptr error;
    omp_set_dynamic(0);
#pragma omp parallel num_threads(workers + 1)
    if (omp_get_thread_num() == 0) {
        leader_works_ = omp_get_num_threads() == 1;
        try {
            lead();
        } catch (...) {
            error = std::current_exception();
        }
        dismiss();
    } else {
        work();
    }
    if (error) {
        std::rethrow_exception(error);
    }
}

void ThreadTeam::add(std::int64_t task) {
    ++held_;
    {
        const std::lock_guard lock(mutex_);
        unstarted_.push_back(task);
    }
    task_added_.notify_one();
}

void ThreadTeam::drop_unstarted() {
    const std::lock_guard lock(mutex_);
    held_ -= static_cast<int>(unstarted_.size());
    unstarted_.clear();
}

std::vector<TaskResult> ThreadTeam::take_results() {
    const std::lock_guard lock(mutex_);
    held_ -= static_cast<int>(results_.size());
    return std::exchange(results_, {});
}

void ThreadTeam::wait(std::chrono::microseconds longest) {
    std::unique_lock lock(mutex_);
    if (leader_works_ && !unstarted_.empty()) {
        run_next(lock);
    } else {
        result_added_.wait_for(lock, longest, [&] { return !results_.empty(); });
    }
}

void ThreadTeam::work() {
    std::unique_lock lock(mutex_);
    while (true) {
        task_added_.wait(lock, [&] { return dismissed_ || !unstarted_.empty(); });
        if (dismissed_) {
            return;
        }
        run_next(lock);
    }
}

void ThreadTeam::run_next(std::unique_lock<std::mutex>& lock) {
    const std::int64_t task = unstarted_.front();
    unstarted_.pop_front();
    lock.unlock();
    prepare_heap_for_tasks();
    TaskResult result = attempt(function_, task);
    lock.lock();
    results_.push_back(std::move(result));
    result_added_.notify_one();
}

void ThreadTeam::dismiss() {
    const std::lock_guard lock(mutex_);
    dismissed_ = true;
    task_added_.notify_all();
}

} // namespace gridrisk
