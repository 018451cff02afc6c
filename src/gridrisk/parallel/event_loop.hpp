#pragma once

#include "gridrisk/core/progress.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/stop_request.hpp"
#include "gridrisk/parallel/task_farm.hpp"
#include "gridrisk/parallel/thread_team.hpp"

#include <memory>
#include <vector>

namespace gridrisk {

enum class MessageKind : std::int32_t {
    task,         ///< From rank 0: run `report.task`.
    result,       ///< To rank 0.
    saved_result, ///< To rank 0: the sender has it in its own journal.
    stop,         ///< From rank 0: start nothing more.
    stopped,      ///< To rank 0: this rank has nothing more to send.
    halt_wanted,  ///< To rank 0: this rank was asked to stop, by what the bytes name.
    halt,         ///< From rank 0: send what is finished, then end the process.
};

struct Message {
    MessageKind kind = MessageKind::task;
    TaskResult content;
};

/// Messages between ranks, of any size. Nothing here blocks, and nothing moves between calls to `poll`.
/// Making it is collective.
class Mailbox {
public:
    Mailbox();
    ~Mailbox();

    void send(int rank, Message message);
    /// Moves all transfers on, and returns the messages that have come in full.
    std::vector<Message> poll();
    bool transferring() const;

private:
    struct Transfers;
    std::unique_ptr<Transfers> transfers_; ///< Null for a lone rank.
};

/// What the main thread of a rank waits on: messages from other ranks, and results from its own threads.
struct EventLoop {
    ThreadTeam& team;
    Mailbox& mailbox;
    int threads;
    Stopwatch since_event;

    std::vector<Message> poll() {
        postpone_stop();
        std::vector<Message> messages = mailbox.poll();
        if (!messages.empty()) {
            since_event.lap();
        }
        return messages;
    }

    /// From this rank's own threads.
    std::vector<TaskResult> take_results() {
        std::vector<TaskResult> results = team.take_results();
        if (!results.empty()) {
            since_event.lap();
        }
        return results;
    }

    /// Each waking takes time from a task, so the interval is as long as the team can afford.
    std::chrono::microseconds poll_interval() const {
        using namespace std::chrono_literals;
        if (rank_count() == 1) {
            return 100ms;
        }
        if (team.held() < threads && since_event.seconds() < (team.held() == 0 ? 0.25 : 0.02)) {
            return 200us; // A thread is idle, and an answer is due.
        }
        const bool has_reserve = team.held() > threads;
        return has_reserve && !mailbox.transferring() ? 12ms : 3ms;
    }

    void wait() { team.wait(poll_interval()); }
};

} // namespace gridrisk
