#pragma once

#include "gridrisk/core/progress.hpp"
#include "gridrisk/parallel/mailbox.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/stop_request.hpp"
#include "gridrisk/parallel/thread_team.hpp"

namespace gridrisk {

/// What the main thread of every rank has.
struct Post {
    ThreadTeam& team;
    Mailbox& mailbox;
    int threads;
    Stopwatch since_news;

    std::vector<Letter> poll() {
        postpone_stop();
        std::vector<Letter> letters = mailbox.poll();
        if (!letters.empty()) {
            since_news.lap();
        }
        return letters;
    }

    /// From this rank's own threads.
    std::vector<TaskResult> take_results() {
        std::vector<TaskResult> results = team.take_results();
        if (!results.empty()) {
            since_news.lap();
        }
        return results;
    }

    /// Each waking takes time from a task, so a nap is as long as the team can afford.
    std::chrono::microseconds nap_length() const {
        using namespace std::chrono_literals;
        if (rank_count() == 1) {
            return 100ms;
        }
        if (team.held() < threads && since_news.seconds() < (team.held() == 0 ? 0.25 : 0.02)) {
            return 200us; // A thread is idle, and an answer is due.
        }
        const bool has_reserve = team.held() > threads;
        return has_reserve && !mailbox.transferring() ? 12ms : 3ms;
    }

    void nap() { team.wait(nap_length()); }
};

} // namespace gridrisk
