#include "gridrisk/engine/runner.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/engine/fiber.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace gridrisk {

namespace {

/// Enough that a thousand cores seldom wait for a wave's last task.
constexpr std::int64_t most_tasks_in_wave = 1 << 15;
constexpr std::size_t least_job_bytes = 500'000;

/// Bad input and a failed solve are one job's own, and every rank meets them alike. Anything else, such as a
/// full disk, is thrown on and ends the run at once.
std::exception_ptr own_failure_of(const std::function<void()>& step) {
    try {
        step();
    } catch (const InputError&) {
        return std::current_exception();
    } catch (const JobFailed&) {
        return std::current_exception();
    }
    return nullptr;
}

void rethrow_if_any(const std::exception_ptr& failure) {
    if (failure) {
        std::rethrow_exception(failure);
    }
}

} // namespace

/// The jobs that one has asked for. After a failure no more are begun.
struct Runner::Brood {
    std::int64_t count;
    const std::string& unit;
    const std::function<void(std::int64_t)>& job;
    std::int64_t begun = 0;
    std::int64_t ended = 0;
    std::exception_ptr failure = nullptr;

    bool has_more() const { return begun < count && !failure; }
    bool is_over() const { return !has_more() && ended == begun; }
};

struct Runner::SharedValue {
    std::size_t bytes = 0;
    bool is_finished = false;
    std::shared_ptr<const void> value = nullptr;
    std::exception_ptr failure = nullptr;
};

struct Runner::OpenJob {
    OpenJob(std::function<void()> body, std::int64_t own_number)
        : fiber(std::move(body)), number(own_number) {}

    bool is_ready() const {
        return batch == nullptr && (brood == nullptr || brood->is_over()) &&
               (value == nullptr || value->is_finished);
    }

    Fiber fiber;
    std::int64_t number;
    std::size_t bytes = least_job_bytes;
    // What it waits for, if anything.
    JobBatch* batch = nullptr;
    Brood* brood = nullptr;
    const SharedValue* value = nullptr;
};

Runner::Runner(Farm own_farm, std::size_t memory_bytes) : farm(own_farm), memory_bytes_(memory_bytes) {}

// After an error, a job is unwound before the one that asked for it, whose variables it may use.
Runner::~Runner() {
    while (!jobs_.empty()) {
        jobs_.pop_back();
    }
}

void Runner::run(std::function<void()> job) {
    jobs_.emplace_back(std::move(job), jobs_begun_++);
    while (!jobs_.empty()) {
        if (!resume_ready_jobs() && !open_next_job()) {
            run_wave();
        }
    }
}

bool Runner::resume_ready_jobs() {
    bool any = false;
    for (auto job = jobs_.begin(); job != jobs_.end();) {
        if (job->is_ready()) {
            any = true;
            current_ = &*job;
            job->fiber.resume();
        }
        job = job->fiber.has_ended() ? jobs_.erase(job) : std::next(job);
    }
    return any;
}

/// The latest brood comes first, so that a point's years are done before more points are begun.
bool Runner::open_next_job() {
    std::size_t bytes = 0;
    std::int64_t tasks = 0;
    Brood* brood = nullptr;
    for (const OpenJob& job : jobs_) {
        bytes += job.brood == nullptr ? job.bytes : job.bytes - least_job_bytes;
        tasks += job.batch != nullptr ? job.batch->workload.tasks : 0;
        brood = job.brood != nullptr && job.brood->has_more() ? job.brood : brood;
    }
    if (brood == nullptr || (tasks > 0 && (bytes >= memory_bytes_ || tasks >= most_tasks_in_wave))) {
        return false;
    }
    const auto body = [brood, index = brood->begun++] {
        const std::exception_ptr failure = own_failure_of([&] { brood->job(index); });
        brood->failure = brood->failure ? brood->failure : failure;
        ++brood->ended;
    };
    jobs_.emplace_back(body, jobs_begun_++);
    return true;
}

void Runner::run_wave() {
    std::vector<JobBatch*> batches;
    std::string title;
    for (OpenJob& job : jobs_) {
        if (job.batch != nullptr) {
            batches.push_back(std::exchange(job.batch, nullptr));
        } else if (job.brood != nullptr && title.empty()) {
            title =
                fmt::format("tasks, after {} of {} {}", job.brood->ended, job.brood->count, job.brood->unit);
        }
    }
    if (batches.empty()) {
        throw std::logic_error("jobs wait for each other's results");
    }
    work["tasks"] += farm.run_wave(batches, title);
    ++work["waves"];
    forget_oldest_values();
}

void Runner::wait_for(JobBatch batch) {
    if (batch.workload.tasks == 0) {
        return;
    }
    OpenJob& job = *current_;
    batch.job = job.number;
    job.batch = &batch;
    job.fiber.suspend();
    if (!batch.failure.empty()) {
        throw JobFailed(batch.failure);
    }
}

void Runner::wait_for_jobs(std::int64_t count, const std::string& unit,
                           const std::function<void(std::int64_t)>& job) {
    OpenJob& parent = *current_;
    Brood brood{count, unit, job};
    parent.brood = &brood;
    parent.fiber.suspend();
    parent.brood = nullptr;
    rethrow_if_any(brood.failure);
}

std::shared_ptr<const void>
Runner::shared_value(const std::string& key, std::size_t bytes,
                     const std::function<std::shared_ptr<const void>()>& compute) {
    const auto [place, is_new] = values_.try_emplace(key, std::make_shared<SharedValue>());
    const std::shared_ptr<SharedValue> shared = place->second;
    if (is_new) {
        shared->failure = own_failure_of([&] { shared->value = compute(); });
        shared->is_finished = true;
        shared->bytes = bytes + key.size();
        value_bytes_ += shared->bytes;
        values_by_age_.push_back(key);
    } else {
        ++work["stages_shared"];
        OpenJob& job = *current_;
        job.value = shared.get();
        job.fiber.suspend();
        job.value = nullptr;
    }
    rethrow_if_any(shared->failure);
    return shared->value;
}

void Runner::forget_oldest_values() {
    for (; value_bytes_ > memory_bytes_ / 4 && values_by_age_.size() > 2; values_by_age_.pop_front()) {
        value_bytes_ -= values_.extract(values_by_age_.front()).mapped()->bytes;
    }
}

void Runner::set_job_bytes(std::size_t bytes) {
    current_->bytes = std::max(bytes, least_job_bytes);
}

std::shared_ptr<void>& Runner::common_object(std::type_index kind) {
    const auto known = std::ranges::find(common_, kind, &decltype(common_)::value_type::first);
    return known != common_.end() ? known->second : common_.emplace_back(kind, nullptr).second;
}

} // namespace gridrisk
