#pragma once

#include "gridrisk/engine/run.hpp"
#include "gridrisk/engine/wave.hpp"

#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <string>
#include <typeindex>

namespace gridrisk {

/// Drives any number of jobs on the task farm: a plain run, the years of a study, the points of a sweep and
/// the stages of a plan.
///
/// Each job has a stack of its own, and they take turns on the main thread. The runner lets each go on until
/// it must wait, begins more while their memory allows, and then runs all the tasks that they wait for as one
/// wave. Nothing in that order depends on the clock, the ranks or the threads. So every rank makes the same
/// collective calls in the same order, and a journal fits any number of them.
class Runner {
public:
    /// The jobs under way, and the values that they share, hold about `memory_bytes` between them.
    Runner(Farm own_farm, std::size_t memory_bytes);
    Runner(const Runner&) = delete;
    Runner& operator=(const Runner&) = delete;
    ~Runner();

    /// Runs this job and all that it asks for, and throws what it throws. Collective.
    void run(std::function<void()> job);

    // These are for the job whose turn it is; see `Run`.
    void wait_for(JobBatch batch);
    void wait_for_jobs(std::int64_t count, const std::string& unit,
                       const std::function<void(std::int64_t)>& job);
    std::shared_ptr<const void> shared_value(const std::string& key, std::size_t bytes,
                                             const std::function<std::shared_ptr<const void>()>& compute);
    void set_job_bytes(std::size_t bytes);
    std::shared_ptr<void>& common_object(std::type_index kind);

    Farm farm;
    WorkCounts work{{"stages_shared", 0}, {"tasks", 0}, {"waves", 0}};

private:
    struct OpenJob;
    struct Brood;
    struct SharedValue;

    bool resume_ready_jobs();
    bool open_next_job();
    void run_wave();
    void forget_oldest_values();

    std::size_t memory_bytes_;
    std::vector<std::pair<std::type_index, std::shared_ptr<void>>> common_;
    std::map<std::string, std::shared_ptr<SharedValue>> values_;
    std::deque<std::string> values_by_age_; ///< Of those that are finished.
    std::size_t value_bytes_ = 0;
    std::list<OpenJob> jobs_; ///< In the order in which they began.
    OpenJob* current_ = nullptr;
    std::int64_t jobs_begun_ = 0;
};

} // namespace gridrisk
