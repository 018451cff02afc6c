#include "gridrisk/engine/execution.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/engine/run_identity.hpp"
#include "gridrisk/engine/run_journal.hpp"
#include "gridrisk/engine/runner.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/parallel/stop_request.hpp"
#include "gridrisk/parallel/thread_count.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <iostream>
#include <set>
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
    const Bytes own = pack(column(study.inputs, &InputChecksum::sha256));
    const Bytes first = broadcast(own);
    succeed_or_fail_together([&] {
        if (own != first) {
            throw InputError({input.string()},
                             "this file, or one that it names, differs from what rank 0 read");
        }
    });
}

ExitStatus print(const Output& output, bool as_json) {
    std::cout << (as_json && !output.sheets.empty() ? output.json() : output.text);
    return output.failure.empty() ? ExitStatus::done : ExitStatus::unsound;
}

class Execution {
public:
    Execution(const Command& command, Request request) : command_(command), request_(std::move(request)) {
        postpone_stop();
        request_.role = JobRole::own_run;
        succeed_or_fail_together([&] { job_ = command.prepare(request_); });
        expect_same_on_all_ranks(job_->study, request_.input);

        threads_ = choose_threads(request_.threads);
        const std::vector<std::string> hosts = host_names();
        for (std::int32_t rank = 0; const int threads : gather_from_all(threads_.threads)) {
            record_.ranks.push_back({rank, hosts.empty() ? "" : hosts[rank], threads});
            ++rank;
        }
        record_.input = request_.input;
        record_.result = !request_.output.empty() ? request_.output
                         : !job_->result_name.empty()
                             ? fs::path(job_->result_name)
                             : fs::path(job_->study.name + "-" + command.name + ".h5");
        record_.end_phase("read");
    }

    ExitStatus run() {
        std::optional<ExitStatus> earlier;
        on_first_rank([&] { earlier = job_->has_result ? claim_result() : std::nullopt; });
        if (unpack<bool>(broadcast(pack(earlier.has_value())))) {
            return earlier.value_or(ExitStatus::done);
        }
        // A job that loads more studies has kept the request, and with it the files.
        request_.files.reset();
        job_->study.files.reset();
        announce();
        Output output = compute();
        announce(); // What only the results of an earlier stage could show.
        if (job_->has_result) {
            return finish(std::move(output));
        }
        ExitStatus status = ExitStatus::done;
        on_first_rank([&] { status = print(output, request_.json); });
        return status;
    }

private:
    ExitStatus print_answer(const Answer& answer) const {
        std::cout << (request_.json ? answer.json : answer.text);
        return answer.status;
    }

    /// Returns the status of an earlier run, if its result leaves nothing to do.
    std::optional<ExitStatus> claim_result() {
        if (request_.force || !request_.resume) { // Else a result that is there is at most repeated.
            refuse_to_replace_input(record_.result, job_->study, request_);
        }
        if (std::error_code missing; !request_.force && fs::is_regular_file(record_.result, missing)) {
            if (std::optional<Output> output = job_->repeat(record_.result)) {
                const std::string text = output->text;
                Answer answer = answer_of(std::move(*output), job_->study, record_);
                answer.text = text;
                return print_answer(answer);
            }
        }
        record_.identity = run_identity(command_.name, request_, job_->study);
        if (const auto& answer =
                journal_.emplace(record_.result, request_, record_.identity).earlier_answer()) {
            return print_answer(*answer);
        }
        write_network(file_.emplace(record_.result, request_.force, command_.name),
                      job_->study.system.network);
        return std::nullopt;
    }

    /// Prints assumptions and warnings. It comes after every check of the input, so that an error stands
    /// alone.
    void announce() {
        const auto print_once = [&](std::string_view kind, const std::string& message) {
            if (!request_.quiet && this_rank() == 0 && announced_.insert(message).second) {
                print_notice(kind, message);
            }
        };
        const Study& study = job_->study;
        for (const std::string& assumption : study.assumptions) {
            print_once("assumed", assumption);
        }
        if (!study.not_modelled.empty()) {
            print_once("assumed", fmt::format("Of the data, {} not modelled; gridrisk check lists them.",
                                              counted(study.not_modelled.size(), "part is", "parts are")));
        }
        for (const std::string& warning : study.warnings) {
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

    Output compute() {
        const auto memory_bytes =
            static_cast<std::size_t>(job_->study.settings->number("sweep.memory_mb") * 1e6);
        Runner runner({record_, journal_ ? &journal_->journal() : nullptr, threads_.threads, request_.quiet},
                      memory_bytes);
        Run run(runner, job_->has_result, file_);
        runner.run([&] { job_->compute(run); });
        return std::move(run.output());
    }

    ExitStatus finish(Output output) {
        postpone_stop(commit_patience_seconds);
        record_.end_phase("write");
        const std::vector<Bytes> phases = gather_on_first_rank(pack(column(record_.phases, &Phase::seconds)));
        ExitStatus status = ExitStatus::done;
        on_first_rank([&] {
            for (RankRecord& rank : record_.ranks) {
                rank.phase_seconds = unpack<std::vector<double>>(phases[rank.rank]);
            }
            const Study& study = job_->study;
            const Answer answer = answer_of(std::move(output), study, record_);
            write_study(*file_, study);
            write_run_record(*file_, record_, answer);
            commit();
            status = print_answer(answer);
        });
        return status;
    }

    void commit() {
        file_->commit();
        const bool is_long = record_.seconds() > worth_syncing_seconds ||
                             std::ranges::any_of(record_.batches, &BatchRecord::resumed_tasks);
        if (is_long && !sync_to_disk(record_.result)) {
            throw std::system_error(errno, std::generic_category(),
                                    record_.result.string() + ": cannot write the result");
        }
        journal_->discard();
    }

    const Command& command_;
    Request request_;
    RunRecord record_;
    ThreadChoice threads_;
    std::set<std::string> announced_;
    std::optional<RunJournal> journal_; ///< Its lock outlives the result's temporary file.
    std::optional<ResultWriter> file_;
    std::unique_ptr<Job> job_;
};

} // namespace

ExitStatus execute_job(const Command& command, Request request) {
    return Execution(command, std::move(request)).run();
}

ExitStatus execute_tool(const Command& command, const Request& request) {
    return print(command.perform(request), request.json);
}

} // namespace gridrisk
