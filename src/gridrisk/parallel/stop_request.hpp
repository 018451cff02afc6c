#pragma once

#include <functional>
#include <optional>
#include <string>

namespace gridrisk {

// A task cannot be interrupted and may run for hours, so a stop does not unwind the stack: it ends the
// process. Nothing here has any effect unless the program has called `catch_stop_signals` or
// `watch_for_stop`.

/// `EX_TEMPFAIL` of sysexits.h.
constexpr int stopped_exit_status = 75;

/// From now on SIGUSR1, SIGTERM and SIGINT ask for a stop.
void catch_stop_signals();
/// They end the process at once again, as does one that has come already.
void release_stop_signals();

/// Sets the time limit, counted from the program's start and 0 for none. Starts a thread that ends this rank
/// if a stop has been asked for and the main thread is too busy to answer. Call it once.
void watch_for_stop(double time_limit_seconds);

/// Such as `SIGTERM` or `--time-limit`, if this rank has been asked to stop.
std::optional<std::string> stop_request();

/// Tells that thread that the main one will answer a request, or finish the run, within `seconds`.
void postpone_stop(double seconds = 0);

/// Ends all ranks with `stopped_exit_status`. Collective. Rank 0's `cause` is printed.
[[noreturn]] void stop_all_ranks(const std::string& cause, bool in_mid_task);

/// While it lives, a stop calls `hook`, perhaps from another thread, to tidy up and say what is saved.
class ShutdownHook {
public:
    explicit ShutdownHook(std::function<std::string()> hook);
    ShutdownHook(const ShutdownHook&) = delete;
    ShutdownHook& operator=(const ShutdownHook&) = delete;
    ~ShutdownHook();

private:
    std::function<std::string()> outer_;
};

} // namespace gridrisk
