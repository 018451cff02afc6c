#include "gridrisk/parallel/thread_team.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/parallel/mpi_session.hpp"

#include <malloc.h>
#include <omp.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <exception>
#include <memory>
#include <new>
#include <utility>

namespace gridrisk {
namespace {

constexpr std::size_t huge_page_bytes = 2 << 20;
constexpr int largest_from_heap = 32 << 20; ///< The most that glibc allows.
constexpr int most_kept = 128 << 20;

/// Memory given back to the kernel would be faulted in again.
void keep_freed_memory() {
    mallopt(M_MMAP_THRESHOLD, largest_from_heap);
    mallopt(M_TRIM_THRESHOLD, most_kept);
}

/// Some systems give huge pages only on request. The request outlives the allocation that it was made for,
/// and takes no memory until the pages are used. A refusal only costs speed.
void ask_for_huge_pages() {
    constexpr std::size_t piece_bytes = largest_from_heap - huge_page_bytes;
    std::array<void*, most_kept / largest_from_heap> pieces{};
    for (void*& piece : pieces) {
        void* start = piece = std::malloc(piece_bytes);
        if (std::size_t bytes = piece_bytes;
            piece != nullptr && std::align(sysconf(_SC_PAGESIZE), 1, start, bytes) != nullptr) {
            madvise(start, bytes, MADV_HUGEPAGE);
        }
    }
    for (void* piece : pieces) {
        std::free(piece);
    }
}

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

void prepare_heap_for_tasks() {
    thread_local bool is_prepared = false;
    if (!std::exchange(is_prepared, true)) {
        keep_freed_memory();
        ask_for_huge_pages();
    }
}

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
