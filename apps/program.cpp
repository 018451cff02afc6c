#include "program.hpp"

#include "arguments.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/notice.hpp"
#include "gridrisk/result/hdf5_handle.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/rank_child.hpp"
#include "gridrisk/parallel/stop_request.hpp"
#include "gridrisk/study/study_run.hpp"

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

ExitStatus run_on_all_ranks(const Command& command, std::optional<MpiSession>& session) {
    if (rank_count() == 1) {
        refuse_lone_rank_among_slurm_tasks();
    }
    start_once(session);
    watch_for_stop(command.time_limit_seconds);
    try {
        return command.run();
    } catch (const AlreadyComplete& earlier) {
        return earlier.status;
    }
}

ExitStatus run_command(const Command& command, std::optional<MpiSession>& session) {
    ExitStatus status = ExitStatus::done;
    if (command.fans_out) {
        status = run_on_all_ranks(command, session);
    } else {
        release_stop_signals(); // There is no work to save.
        watch_for_stop(command.time_limit_seconds);
    }
    on_first_rank([&] {
        if (!command.fans_out) {
            status = command.run();
        }
        if (!std::cout.flush() || std::ferror(stdout) != 0) {
            throw std::runtime_error(std::string("standard output: cannot write: ") + std::strerror(errno));
        }
    });
    postpone_stop(ending_patience_seconds);
    return status;
}

ExitStatus report(const std::exception& error, const std::optional<MpiSession>& session) {
    postpone_stop(ending_patience_seconds);
    const bool is_input = dynamic_cast<const InputError*>(&error) != nullptr;
    const bool is_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    const ExitStatus status = is_input ? ExitStatus::bad_input : ExitStatus::unsound;
    const bool together = !session || session->all_ranks_fail_too();
    if (this_rank() == 0 || !together) {
        print_notice("error", is_memory ? "out of memory" : error.what());
    }
    if (!together) {
        abort_all_ranks(static_cast<int>(status));
    }
    return status;
}

} // namespace

ExitStatus run_program(int argc, const char* const* argv) {
    catch_stop_signals();
    std::signal(SIGXFSZ, SIG_IGN); // A limit on file size then fails the write, as a full disk does.
    std::optional<MpiSession> session;
    try {
        const bool is_child = is_child_of_rank();
        if (started_by_launcher() && !is_child) {
            start_once(session);
        }
        Command command;
        succeed_or_fail_together([&] { command = parse_arguments(argc, argv); });
        if (is_child && command.fans_out && take_place_of_rank()) {
            start_once(session);
        } else if (is_child) {
            leave_launch();
        }
        return run_command(command, session);
    } catch (const std::exception& error) {
        return report(error, session);
    }
}

} // namespace gridrisk
