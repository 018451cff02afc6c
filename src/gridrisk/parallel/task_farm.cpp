// In each rank, a team of threads computes and the main thread passes messages. Rank 0's main thread also
// keeps the schedule and feeds the sink. MPI's own waiting spins, which would take a core from the team, so
// the main threads sleep and poll.
#include "gridrisk/parallel/task_farm.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/event_loop.hpp"
#include "gridrisk/parallel/journal.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/stop_request.hpp"
#include "gridrisk/parallel/task_schedule.hpp"

#include <algorithm>
#include <cstdlib>
#include <ctime>

namespace gridrisk {
namespace {

constexpr double fatal_grace_seconds = 3;
/// For tasks under way at a stop. mpirun kills a second after its SIGTERM.
constexpr double halt_grace_seconds = 0.25;

[[noreturn]] void abort_with(const std::string& error) {
    print_notice("error", error);
    abort_all_ranks(EXIT_FAILURE);
}

/// Adds the processor time that this thread takes during the object's life to a total.
class CostMeter {
public:
    explicit CostMeter(double& total) : total_(total) {}
    CostMeter(const CostMeter&) = delete;
    CostMeter& operator=(const CostMeter&) = delete;
    ~CostMeter() { total_ += now() - start_; }

private:
    static double now() {
        timespec time{};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
        return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
    }

    double& total_;
    double start_ = now();
};

class Coordinator {
public:
    Coordinator(EventLoop& loop, const Batch& batch, std::vector<int> threads_by_rank, const TaskSink& sink)
        : loop_(loop), journal_(batch.journal),
          schedule_(batch.tasks, std::move(threads_by_rank),
                    journal_ != nullptr ? journal_->saved_tasks() : std::vector<std::int64_t>()),
          sink_(sink) {}

    SerialCosts run() {
        try {
            farm_out();
        } catch (const std::exception& error) {
            stop_all(error.what());
            throw;
        }
        stop_all(nullptr);
        return costs_;
    }

private:
    void farm_out() {
        while (!schedule_.finished()) {
            collect();
            if (trouble_) {
                throw FatalError(*trouble_);
            }
            if (const auto cause = stop_request() ? stop_request() : halt_wanted_) {
                halt_all(*cause);
            }
            hand_out();
            if (const auto result = next_in_order()) {
                const CostMeter meter(costs_.sink_seconds);
                sink_(*result);
            } else {
                loop_.wait();
            }
        }
    }

    std::optional<TaskResult> next_in_order() {
        if (const auto task = schedule_.deliver_saved()) {
            const CostMeter meter(costs_.journal_seconds);
            return journal_->read(*task);
        }
        return schedule_.deliver();
    }

    std::vector<Message> receive() {
        const CostMeter meter(costs_.message_seconds);
        return loop_.poll();
    }

    void collect() {
        for (Message& message : receive()) {
            if (message.kind == MessageKind::result) {
                accept(std::move(message.content));
            } else if (message.kind == MessageKind::saved_result) {
                journal_->count_task_saved_by_rank();
                schedule_.complete(std::move(message.content));
            } else if (message.kind == MessageKind::stopped) {
                ++ranks_stopped_;
            } else {
                halt_wanted_ =
                    message.content.reason() + " on rank " + std::to_string(message.content.report.rank);
            }
        }
        for (TaskResult& result : loop_.take_results()) {
            accept(std::move(result));
        }
    }

    /// Trouble is noted, not thrown, so that the results that came with it are saved too.
    void accept(TaskResult result) {
        if (result.report.outcome == TaskOutcome::fatal) {
            trouble_ = trouble_.value_or(result.reason());
            return;
        }
        if (journal_ != nullptr) {
            try {
                const CostMeter meter(costs_.journal_seconds);
                journal_->append(result);
            } catch (const std::runtime_error& error) {
                trouble_ = trouble_.value_or(error.what());
            }
        }
        schedule_.complete(std::move(result));
    }

    void hand_out() {
        const CostMeter meter(costs_.message_seconds);
        while (const auto assignment = schedule_.assign()) {
            if (assignment->rank == 0) {
                loop_.team.add(assignment->task);
            } else {
                loop_.mailbox.send(assignment->rank, {MessageKind::task, {{.task = assignment->task}, {}}});
            }
        }
    }

    void tell_all(MessageKind kind) {
        loop_.team.drop_unstarted();
        for (int rank = 1; rank < rank_count(); ++rank) {
            loop_.mailbox.send(rank, {kind, {}});
        }
    }

    bool others_have_stopped() const {
        return ranks_stopped_ == rank_count() - 1 && !loop_.mailbox.transferring();
    }

    /// `error` is null at a normal end.
    void stop_all(const char* error) {
        tell_all(MessageKind::stop);
        const Stopwatch waited;
        for (collect(); !others_have_stopped() || loop_.team.held() > 0; collect()) {
            if (error != nullptr && waited.seconds() > fatal_grace_seconds) {
                abort_with(error);
            }
            loop_.wait();
        }
    }

    [[noreturn]] void halt_all(const std::string& cause) {
        tell_all(MessageKind::halt);
        const Stopwatch waited;
        const auto worth_waiting = [&] {
            return loop_.team.held() > 0 && waited.seconds() < halt_grace_seconds;
        };
        for (collect(); !others_have_stopped() || worth_waiting(); collect()) {
            loop_.wait();
        }
        if (trouble_) {
            abort_with(*trouble_);
        }
        stop_all_ranks(cause, loop_.team.held() > 0);
    }

    EventLoop& loop_;
    Journal* journal_;
    TaskSchedule schedule_;
    const TaskSink& sink_;
    SerialCosts costs_;
    std::optional<std::string> trouble_;
    std::optional<std::string> halt_wanted_;
    int ranks_stopped_ = 0;
};

/// Collective. It saves nothing on rank 0, or if the batch has no journal.
RankJournal open_rank_journal(const Batch& batch) {
    ByteWriter out;
    if (this_rank() == 0 && rank_count() > 1 && batch.journal != nullptr) {
        out.put(batch.journal->stamp());
        out.put_bytes(to_bytes(batch.journal->folder_for_ranks().native()));
    }
    const Bytes packed = broadcast(std::move(out).finish());
    if (packed.empty() || this_rank() == 0) {
        return {{}, this_rank(), {}};
    }
    ByteReader in(packed);
    const auto stamp = in.get<RecordStamp>();
    return {to_text(in.get_bytes()), this_rank(), stamp};
}

void serve(EventLoop& loop, RankJournal& journal) {
    bool stopping = false;
    bool asked_for_halt = false;
    std::optional<Stopwatch> halting;
    while (true) {
        for (TaskResult& result : loop.take_results()) {
            const bool saved = result.report.outcome != TaskOutcome::fatal && journal.save(result);
            loop.mailbox.send(0,
                              {saved ? MessageKind::saved_result : MessageKind::result, std::move(result)});
        }
        for (const Message& message : loop.poll()) {
            if (message.kind == MessageKind::task) {
                loop.team.add(message.content.report.task);
                continue;
            }
            stopping = true;
            loop.team.drop_unstarted();
            if (message.kind == MessageKind::halt) {
                halting.emplace();
            }
        }
        if (stopping && (loop.team.held() == 0 || (halting && halting->seconds() > halt_grace_seconds))) {
            break;
        }
        if (const auto cause = stop_request(); cause && !std::exchange(asked_for_halt, true)) {
            loop.mailbox.send(0, {MessageKind::halt_wanted, {{.rank = this_rank()}, to_bytes(*cause)}});
        }
        loop.wait();
    }
    journal.close();
    loop.mailbox.send(0, {MessageKind::stopped, {}});
    for (loop.poll(); loop.mailbox.transferring(); loop.poll()) {
        loop.wait();
    }
    if (halting) {
        stop_all_ranks({}, loop.team.held() > 0);
    }
}

/// Rank 0 would wait for ever for a rank that can no longer answer, and has no way to learn of it.
void serve_or_abort(EventLoop& loop, RankJournal& journal) {
    try {
        serve(loop, journal);
    } catch (const std::exception& error) {
        abort_with(error.what());
    }
}

} // namespace

SerialCosts run_tasks(const Batch& batch, const TaskFunction& function, const TaskSink& sink) {
    const auto threads =
        static_cast<int>(std::max<std::int64_t>(1, std::min<std::int64_t>(batch.threads, batch.tasks)));
    const std::vector<int> threads_by_rank = gather_from_all(threads);
    const int workers = rank_count() == 1 && threads == 1 ? 0 : threads;

    RankJournal rank_journal = open_rank_journal(batch);
    Mailbox mailbox;
    ThreadTeam team(function);
    EventLoop loop{team, mailbox, threads, {}};
    SerialCosts costs;
    succeed_or_fail_together([&] {
        team.run(workers, [&] {
            if (this_rank() == 0) {
                costs = Coordinator(loop, batch, threads_by_rank, sink).run();
            } else {
                serve_or_abort(loop, rank_journal);
            }
        });
    });
    return costs;
}

} // namespace gridrisk
