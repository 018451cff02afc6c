#include "gridrisk/study/study_run.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/notice.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/engine/run_identity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <iostream>
#include <system_error>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

/// So near the end, finishing is the better answer to a stop.
constexpr double commit_patience_seconds = 30;
/// Work of this length is worth waiting for the disk before its journal goes.
constexpr double worth_syncing_seconds = 30;

/// Ranks with different copies of a file would mix two studies into one result.
void expect_same_on_all_ranks(const Study& study, const fs::path& input) {
    std::string fingerprint;
    for (const InputChecksum& file : study.inputs) {
        fingerprint += file.sha256;
    }
    const std::string first = to_text(broadcast(to_bytes(fingerprint)));
    succeed_or_fail_together([&] {
        if (fingerprint != first) {
            throw InputError({input.string()},
                             "this file, or one that it names, differs from what rank 0 read");
        }
    });
}

} // namespace

StudyRun::StudyRun(CommonOptions options, std::string command, const Loader& load)
    : options_(std::move(options)), command_(std::move(command)) {
    postpone_stop();
    record_.started = std::time(nullptr);
    succeed_or_fail_together([&] { study_ = load(options_.input, options_.overrides); });
    expect_same_on_all_ranks(study_, options_.input);

    threads_ = choose_threads(options_.threads);
    record_.threads = gather_from_all(threads_.threads);
    record_.hosts = host_names();
    record_.tasks.assign(rank_count(), 0);
    record_.task_seconds.assign(rank_count(), 0.0);
    record_.input = options_.input;
    record_.result =
        options_.output.empty() ? fs::path(study_.name + "-" + command_ + ".h5") : options_.output;
    end_phase("read");
}

void StudyRun::open_result() {
    ByteWriter earlier_status;
    on_first_rank([&] {
        if (options_.force || !options_.resume) { // Else a result that is there is at most repeated.
            refuse_to_replace_input(record_.result, study_, options_.input);
        }
        record_.identity = run_identity(command_, options_, study_);
        if (const auto& answer =
                journal_.emplace(record_.result, options_, record_.identity).earlier_answer()) {
            print(*answer);
            earlier_status.put(answer->status);
        } else {
            write_study(result_.emplace(record_.result, options_.force, command_), study_);
        }
    });
    if (const Bytes status = broadcast(std::move(earlier_status).finish()); !status.empty()) {
        throw AlreadyComplete{ByteReader(status).get<ExitStatus>()};
    }
}

void StudyRun::announce() const {
    if (options_.quiet || this_rank() != 0) {
        return;
    }
    const auto print_once = [&](std::string_view kind, const std::string& message) {
        if (options_.notices->insert(message).second) {
            print_notice(kind, message);
        }
    };
    for (const std::string& assumption : study_.assumptions) {
        print_once("assumed", assumption);
    }
    if (!study_.not_modelled.empty()) {
        print_once("assumed", fmt::format("Of the data, {} not modelled; gridrisk check lists them.",
                                          counted(study_.not_modelled.size(), "part is", "parts are")));
    }
    for (const std::string& warning : study_.warnings) {
        print_once("warning", warning);
    }
    if (threads_.threads > threads_.cores) {
        print_once("warning",
                   fmt::format("{} threads share {}{}", threads_.threads, counted(threads_.cores, "core"),
                               started_by_launcher() ? "; give each rank more with mpirun --bind-to "
                                                       "none or srun --cpus-per-task"
                                                     : ", so they cannot all run at once"));
    }
}

void StudyRun::fan_out(const Workload& workload, const TaskFunction& function, const TaskSink& sink) {
    Journal* journal = journal_ ? &journal_->journal() : nullptr;
    BatchRecord batch{workload.unit, workload.tasks};
    if (journal != nullptr) {
        journal->begin_batch(fmt::format("{} {} {} {}\n", workload.tasks, workload.units,
                                         workload.units_per_task, workload.unit));
        batch.resumed_tasks = std::ssize(journal->saved_tasks());
    }
    Progress progress(std::cerr, progress_style(options_.quiet), workload.units, workload.unit);
    const Stopwatch watch;
    std::int64_t computed = 0;
    batch.serial =
        run_tasks({workload.tasks, threads_.threads, journal}, function, [&](const TaskResult& result) {
            sink(result);
            batch.bytes += std::ssize(result.bytes);
            if (result.resumed) {
                return;
            }
            ++record_.tasks[result.report.rank];
            record_.task_seconds[result.report.rank] += result.report.seconds;
            batch.longest_task_seconds = std::max(batch.longest_task_seconds, result.report.seconds);
            ++computed;
            progress.update((batch.resumed_tasks + computed) * workload.units_per_task, watch.seconds(),
                            batch.resumed_tasks * workload.units_per_task);
        });
    batch.seconds = watch.seconds();
    record_.batches.push_back(std::move(batch));
}

FanOut StudyRun::over_ranks() {
    return [this](std::int64_t tasks, const std::string& unit, const TaskFunction& function) {
        std::vector<Bytes> results;
        if (tasks == 0) {
            return results;
        }
        fan_out({tasks, tasks, unit}, function, [&](const TaskResult& result) {
            if (result.failed()) {
                throw std::runtime_error(failure_of(result, unit));
            }
            results.push_back(result.bytes);
        });
        return unpack<std::vector<Bytes>>(broadcast(pack(results)));
    };
}

void StudyRun::end_phase(const std::string& name) {
    record_.phases.push_back(name);
    record_.phase_seconds.push_back(phase_watch_.lap());
}

ExitStatus StudyRun::finish(const std::function<Answer(const RunRecord&)>& answer_for) {
    complete_record();
    Answer answer;
    on_first_rank([&] {
        answer = answer_for(record_);
        write_answer(*result_, answer);
        commit();
        print(answer);
    });
    return answer.status;
}

void StudyRun::complete_record() {
    postpone_stop(commit_patience_seconds);
    ByteWriter own;
    own.put_list(record_.phase_seconds);
    for (const Bytes& packed : gather_on_first_rank(std::move(own).finish())) {
        record_.phase_seconds_by_rank.push_back(ByteReader(packed).get_list<double>());
    }
}

void StudyRun::commit() {
    write_run_record(*result_, record_);
    result_->commit();
    const bool is_long = record_.seconds() > worth_syncing_seconds ||
                         std::ranges::any_of(record_.batches, [](const BatchRecord& batch) {
                             return batch.resumed_tasks > 0;
                         });
    if (is_long && !sync_to_disk(record_.result)) {
        throw std::system_error(errno, std::generic_category(),
                                record_.result.string() + ": cannot write the result");
    }
    journal_->discard();
}

void StudyRun::print(const Answer& answer) const {
    if (options_.prints_answer) {
        std::cout << (options_.json ? answer.json : answer.text);
    }
}

} // namespace gridrisk
