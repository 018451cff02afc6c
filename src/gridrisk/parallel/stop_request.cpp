#include "gridrisk/parallel/stop_request.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/parallel/mpi_session.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <limits>
#include <mutex>
#include <thread>
#include <utility>

namespace gridrisk {
namespace {

using namespace std::chrono_literals;

constexpr std::array stop_signals{SIGUSR1, SIGTERM, SIGINT};
/// However often a stop is postponed.
constexpr double longest_delay_seconds = 60;

const Stopwatch since_start;
std::atomic<int> caught_signal = 0;
std::atomic<double> time_limit = std::numeric_limits<double>::infinity();
std::atomic<double> postponed_until = 0;

std::mutex ending; ///< Guards `shutdown_hook`. Whoever ends the process keeps it.
std::function<std::string()> shutdown_hook;

void handle_stop_signals(void (*handler)(int)) {
    struct sigaction action {};
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    for (const int signal : stop_signals) {
        sigaction(signal, &action, nullptr); // It fails only for a signal that does not exist.
    }
}

/// A full pipe must not hold up a stop.
bool can_print() {
    pollfd output{STDERR_FILENO, POLLOUT, 0};
    return poll(&output, 1, /*milliseconds=*/100) > 0 && output.revents == POLLOUT;
}

[[noreturn]] void end_rank(const std::string& cause, ExitMode exit_mode) {
    ending.lock();
    const std::string saved = shutdown_hook ? shutdown_hook() : "this run had finished no task";
    if (this_rank() == 0 && can_print()) {
        if (progress_style(/*quiet=*/false) == ProgressStyle::bar) {
            std::fputs("\n", stderr);
        }
        print_notice("stopped", "by " + cause + "; " + saved);
    }
    exit_rank(stopped_exit_status, exit_mode);
}

/// Ranks that stop together end more cleanly, so they get longer to meet, except after SIGTERM: mpirun kills
/// a second later. Rank 0 goes first, since the first rank to go may take the others with it.
double patience_seconds() {
    const double for_rank_0 = rank_count() == 1 || caught_signal == SIGTERM ? 0.5 : 2;
    return for_rank_0 + (this_rank() == 0 ? 0 : 0.25);
}

void watch() {
    while (!stop_request()) {
        std::this_thread::sleep_for(100ms);
    }
    const double asked = since_start.seconds();
    const auto deadline = [&] {
        return std::clamp(postponed_until.load(), asked, asked + longest_delay_seconds) + patience_seconds();
    };
    while (since_start.seconds() < deadline()) {
        std::this_thread::sleep_for(20ms);
    }
    end_rank(*stop_request(), ExitMode::alone);
}

} // namespace

void catch_stop_signals() {
    handle_stop_signals([](int signal) { caught_signal = signal; });
}

void release_stop_signals() {
    handle_stop_signals(SIG_DFL);
    if (caught_signal != 0) {
        std::raise(caught_signal);
    }
}

void watch_for_stop(double time_limit_seconds) {
    if (time_limit_seconds > 0) {
        time_limit = time_limit_seconds;
    }
    std::thread(watch).detach();
}

std::optional<std::string> stop_request() {
    switch (caught_signal) {
    case SIGUSR1:
        return "SIGUSR1";
    case SIGTERM:
        return "SIGTERM";
    case SIGINT:
        return "SIGINT";
    default:
        return since_start.seconds() < time_limit ? std::nullopt : std::optional<std::string>("--time-limit");
    }
}

void postpone_stop(double seconds) {
    postponed_until = since_start.seconds() + seconds;
}

void stop_all_ranks(const std::string& cause, bool in_mid_task) {
    end_rank(cause, in_mid_task ? ExitMode::together_in_mid_task : ExitMode::together);
}

ShutdownHook::ShutdownHook(std::function<std::string()> hook) {
    const std::lock_guard lock(ending);
    outer_ = std::exchange(shutdown_hook, std::move(hook));
}

ShutdownHook::~ShutdownHook() {
    const std::lock_guard lock(ending);
    shutdown_hook = std::move(outer_);
}

} // namespace gridrisk
