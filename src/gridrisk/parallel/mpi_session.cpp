#include "gridrisk/parallel/mpi_session.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/parallel/mpi_handles.hpp"

#include <dlfcn.h>

#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>

namespace gridrisk {
namespace {

struct World {
    int rank = 0;
    int size = 1;
    int exit_status = 1;
    ExitMode exit_mode = ExitMode::aborting;
};

World world;

void finalize_at_exit() {
    if (world.exit_mode == ExitMode::aborting) {
        MPI_Abort(MPI_COMM_WORLD, world.exit_status);
    } else if (world.exit_mode != ExitMode::alone) {
        // MPI_Finalize would unmap the shared matrices under a task's feet. The ranks then only meet, so that
        // the launcher kills none before it has tidied up.
        int idle = world.exit_mode == ExitMode::together ? 1 : 0;
        if (MPI_Allreduce(MPI_IN_PLACE, &idle, 1, MPI_INT, MPI_LAND, MPI_COMM_WORLD) == MPI_SUCCESS &&
            idle != 0) {
            MPI_Finalize();
        }
    }
}

/// The farm fills every core already, and a threaded sum would depend on the thread count. Which BLAS stands
/// behind libblas is known only at run time.
void hold_blas_to_one_thread() {
    setenv("BLIS_NUM_THREADS", "1", /*replace=*/0);
    setenv("MKL_NUM_THREADS", "1", /*replace=*/0);
    if (void* setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) {
        reinterpret_cast<void (*)(int)>(setter)(1);
    }
}

} // namespace

void check_mpi(int code) {
    if (code == MPI_SUCCESS) {
        return;
    }
    std::array<char, MPI_MAX_ERROR_STRING> text{};
    int length = 0;
    const bool known = MPI_Error_string(code, text.data(), &length) == MPI_SUCCESS;
    throw std::runtime_error("MPI failed: " + (known ? std::string(text.data()) : std::to_string(code)));
}

Communicator Communicator::of_all_ranks() {
    MPI_Comm handle = MPI_COMM_NULL;
    check_mpi(MPI_Comm_dup(MPI_COMM_WORLD, &handle));
    return Communicator(handle);
}

Communicator Communicator::of_this_node() {
    MPI_Comm handle = MPI_COMM_NULL;
    check_mpi(MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &handle));
    return Communicator(handle);
}

Communicator::Communicator(Communicator&& other) noexcept
    : handle_(std::exchange(other.handle_, MPI_COMM_NULL)) {}

Communicator::~Communicator() {
    if (handle_ != MPI_COMM_NULL) {
        MPI_Comm_free(&handle_);
    }
}

int Communicator::rank() const {
    int rank = 0;
    check_mpi(MPI_Comm_rank(handle_, &rank));
    return rank;
}

int Communicator::size() const {
    int size = 0;
    check_mpi(MPI_Comm_size(handle_, &size));
    return size;
}

MpiSession::MpiSession() {
    choose_launch_settings();
    hold_blas_to_one_thread();
    int provided = 0;
    check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided));
    if (provided < MPI_THREAD_FUNNELED) {
        throw std::runtime_error("this MPI library allows no threads; expected MPI_THREAD_FUNNELED or more");
    }
    check_mpi(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
    check_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &world.rank));
    check_mpi(MPI_Comm_size(MPI_COMM_WORLD, &world.size));
    if (world.size > 1) {
        failures_ = std::make_unique<Communicator>(Communicator::of_all_ranks());
    }
    if (started_by_launcher()) {
        std::at_quick_exit(finalize_at_exit); // Registered first, so it runs last.
    }
}

MpiSession::~MpiSession() {
    failures_.reset();
    MPI_Finalize();
}

bool MpiSession::all_ranks_fail_too() const {
    if (!failures_) {
        return true;
    }
    // Rank 0 gives up first, so that its message is the only one if it is among those that failed.
    const double patience_seconds = this_rank() == 0 ? 3 : 6;
    MPI_Request meeting = MPI_REQUEST_NULL;
    if (MPI_Ibarrier(failures_->get(), &meeting) != MPI_SUCCESS) {
        return false;
    }
    int met = 0;
    const Stopwatch waited;
    while (MPI_Test(&meeting, &met, MPI_STATUS_IGNORE) == MPI_SUCCESS && met == 0 &&
           waited.seconds() < patience_seconds) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return met != 0;
}

int this_rank() {
    return world.rank;
}

int rank_count() {
    return world.size;
}

void exit_rank(int exit_status, ExitMode exit_mode) {
    world.exit_status = exit_status;
    world.exit_mode = exit_mode;
    std::quick_exit(exit_status);
}

void abort_all_ranks(int exit_status) {
    exit_rank(exit_status, ExitMode::aborting);
}

} // namespace gridrisk

#ifdef __SANITIZE_ADDRESS__
/// Open MPI leaks from modules that it has unloaded by the end, so no suppression can name them.
extern "C" const char* __asan_default_options() {
    return "detect_leaks=0";
}
#endif
