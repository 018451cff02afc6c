#include "arguments.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/engine/execution.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/launch.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/stop_request.hpp"
#include "gridrisk/result/hdf5_handle.hpp"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <iostream>
#include <optional>

namespace gridrisk {
namespace {

static_assert(static_cast<int>(ExitStatus::stopped) == stopped_exit_status);

/// A stop must not replace the status of a run that has ended.
constexpr double ending_patience_seconds = 10;

void start_once(std::optional<MpiSession>& session) {
    if (!session) {
        start_hdf5();
        session.emplace();
    }
}

bool is_job(const Invocation& call) {
    return call.command != nullptr && call.command->prepare != nullptr;
}

ExitStatus run_command(Invocation call, std::optional<MpiSession>& session) {
    ExitStatus status = ExitStatus::done;
    if (is_job(call)) {
        if (rank_count() == 1) {
            refuse_lone_rank_among_slurm_tasks();
        }
        start_once(session);
        watch_for_stop(call.time_limit_seconds);
        status = execute_job(*call.command, std::move(call.request));
    } else {
        release_stop_signals(); // There is no work to save.
        watch_for_stop(call.time_limit_seconds);
        on_first_rank([&] {
            std::cout << call.text;
            status = call.command != nullptr ? execute_tool(*call.command, call.request) : status;
        });
    }
    on_first_rank([&] {
        if (!std::cout.flush() || std::ferror(stdout) != 0) {
            throw std::runtime_error(std::string("standard output: cannot write: ") + std::strerror(errno));
        }
    });
    postpone_stop(ending_patience_seconds);
    return status;
}

ExitStatus report(const std::exception& error, bool as_json, const std::optional<MpiSession>& session) {
    postpone_stop(ending_patience_seconds);
    const auto* bad_input = dynamic_cast<const InputError*>(&error);
    const ExitStatus status = bad_input != nullptr ? ExitStatus::bad_input : ExitStatus::unsound;
    const bool together = !session || session->all_ranks_fail_too();
    if (this_rank() == 0 || !together) {
        const std::string message =
            dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
        print_notice("error", message);
        if (as_json) {
            std::cout << error_json(message, bad_input != nullptr ? bad_input->where() : SourceLine{}, status)
                      << std::flush;
        }
    }
    if (!together) {
        abort_all_ranks(static_cast<int>(status));
    }
    return status;
}

ExitStatus run_program(int argc, const char* const* argv) {
    catch_stop_signals();
    std::signal(SIGXFSZ, SIG_IGN); // A limit on file size then fails the write, as a full disk does.
    std::optional<MpiSession> session;
    try {
        const bool is_child = is_child_of_rank();
        if (started_by_launcher() && !is_child) {
            start_once(session);
        }
        Invocation call;
        succeed_or_fail_together([&] { call = parse_arguments(argc, argv); });
        if (is_child && is_job(call) && take_place_of_rank()) {
            start_once(session);
        } else if (is_child) {
            leave_launch();
        }
        return run_command(std::move(call), session);
    } catch (const std::exception& error) {
        return report(error, std::count(argv, argv + argc, std::string_view("--json")) > 0, session);
    }
}

} // namespace
} // namespace gridrisk

int main(int argc, char** argv) {
    return static_cast<int>(gridrisk::run_program(argc, argv));
}
