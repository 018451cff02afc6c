#pragma once

#include "gridrisk/parallel/task_farm.hpp"

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>

namespace gridrisk {

/// The threads that run one rank's tasks while its main thread, the leader, passes messages.
class ThreadTeam {
public:
    explicit ThreadTeam(const TaskFunction& function) : function_(function) {}

    /// Runs `lead` on this thread, beside `workers` others. The rest is for `lead` to call. With no workers,
    /// the leader runs the tasks itself instead of waiting.
    void run(int workers, const std::function<void()>& lead);

    void add(std::int64_t task);
    void drop_unstarted();
    std::vector<TaskResult> take_results();
    /// Sleeps until there is a result, or at most `longest`.
    void wait(std::chrono::microseconds longest);

    /// Tasks added whose results have not been taken.
    int held() const { return held_; }

private:
    void work();
    void run_next(std::unique_lock<std::mutex>& lock);
    void dismiss();

    const TaskFunction& function_;
    bool leader_works_ = false;
    int held_ = 0;

    std::mutex mutex_; ///< Guards all below.
    std::condition_variable task_added_;
    std::condition_variable result_added_;
    std::deque<std::int64_t> unstarted_;
    std::vector<TaskResult> results_;
    bool dismissed_ = false;
};

/// Tunes the calling thread's heap for tasks that each allocate what the last one freed. Only a thread's
/// first call does anything.
void prepare_heap_for_tasks();

} // namespace gridrisk
