#include "gridrisk/engine/wave.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/parallel/journal.hpp"
#include "gridrisk/parallel/packing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <map>

namespace gridrisk {

namespace {

/// One job's batch, or those of several whose tasks have their first step in common.
using Members = std::vector<JobBatch*>;

Bytes run_task(const Members& members, std::int64_t task) {
    const JobBatch& first = *members.front();
    if (first.task != nullptr) {
        return (*first.task)(task);
    }
    std::any solved = first.shared->solve(task);
    if (members.size() == 1) {
        return first.shared->finish(task, solved, true);
    }
    ByteWriter all;
    for (const JobBatch* member : members) {
        all.put_bytes(member->shared->finish(task, solved, member == members.back()));
    }
    return std::move(all).finish();
}

void hand_to(JobBatch& batch, const TaskResult& result) {
    try {
        if (batch.failure.empty()) {
            batch.sink(result);
        }
    } catch (const JobFailed& error) {
        batch.failure = error.what();
    }
}

class Wave {
public:
    explicit Wave(std::span<JobBatch* const> batches) {
        std::map<std::string_view, std::size_t> group_of_key;
        for (JobBatch* batch : batches) {
            const std::size_t group =
                batch->shared == nullptr
                    ? groups_.size()
                    : group_of_key.try_emplace(batch->shared->key, groups_.size()).first->second;
            if (group == groups_.size()) {
                groups_.emplace_back();
                starts_.push_back(starts_.back() + batch->workload.tasks);
            }
            groups_[group].push_back(batch);
        }
    }

    std::int64_t tasks() const { return starts_.back(); }

    Bytes run(std::int64_t task) const {
        return run_task(groups_[group_of(task)], task - starts_[group_of(task)]);
    }

    void take(const TaskResult& result) const {
        const std::size_t group = group_of(result.report.task);
        const Members& members = groups_[group];
        if (group == 0 && members.size() == 1) {
            hand_to(*members.front(), result);
            return;
        }
        ByteReader joined(result.bytes);
        for (JobBatch* member : members) {
            const bool is_whole = members.size() == 1 || result.failed();
            TaskResult own{result.report, is_whole ? result.bytes : joined.get_list<std::byte>(),
                           result.resumed};
            own.report.task -= starts_[group];
            hand_to(*member, own);
        }
    }

private:
    std::size_t group_of(std::int64_t task) const {
        return std::ranges::upper_bound(starts_, task) - starts_.begin() - 1;
    }

    std::vector<Members> groups_;
    std::vector<std::int64_t> starts_{0};
};

/// Saved tasks count only for a wave of the same jobs and sizes.
std::string shape_of(std::span<JobBatch* const> batches) {
    std::string shape;
    for (const JobBatch* batch : batches) {
        const Workload& work = batch->workload;
        shape += fmt::format("{} {} {} {} {}\n", batch->job, work.tasks, work.units, work.units_per_task,
                             work.unit);
    }
    return shape;
}

} // namespace

std::int64_t Farm::run_wave(std::span<JobBatch* const> batches, const std::string& title) const {
    const Wave wave(batches);
    const Workload workload =
        batches.size() == 1 ? batches.front()->workload : Workload{wave.tasks(), wave.tasks(), title};
    BatchRecord batch{workload.unit, workload.tasks};
    if (journal != nullptr) {
        journal->begin_batch(shape_of(batches));
        batch.resumed_tasks = std::ssize(journal->saved_tasks());
    }
    Progress progress(std::cerr, progress_style(quiet), workload.units, workload.unit);
    const Stopwatch watch;
    std::int64_t computed = 0;
    const auto take = [&](const TaskResult& result) {
        wave.take(result);
        batch.bytes += std::ssize(result.bytes);
        if (!result.resumed) {
            RankRecord& rank = record.ranks[result.report.rank];
            ++rank.tasks;
            rank.task_seconds += result.report.seconds;
            batch.longest_task_seconds = std::max(batch.longest_task_seconds, result.report.seconds);
            progress.update((batch.resumed_tasks + ++computed) * workload.units_per_task, watch.seconds(),
                            batch.resumed_tasks * workload.units_per_task);
        }
    };
    batch.serial = run_tasks(
        {wave.tasks(), threads, journal}, [&](std::int64_t task) { return wave.run(task); }, take);
    batch.seconds = watch.seconds();
    record.batches.push_back(std::move(batch));

    const auto failures =
        unpack<std::vector<std::string>>(broadcast(pack(column(batches, &JobBatch::failure))));
    for (std::size_t place = 0; place < batches.size(); ++place) {
        batches[place]->failure = failures[place];
    }
    return wave.tasks();
}

} // namespace gridrisk
