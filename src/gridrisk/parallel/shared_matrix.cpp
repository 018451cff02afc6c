#include "gridrisk/parallel/shared_matrix.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/parallel/mpi_handles.hpp"
#include "gridrisk/parallel/mpi_session.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <optional>

namespace gridrisk {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20U;

double* aligned_up(void* address, std::size_t alignment) {
    const std::size_t excess = reinterpret_cast<std::uintptr_t>(address) % alignment;
    return reinterpret_cast<double*>(static_cast<char*>(address) + (alignment - excess) % alignment);
}

std::size_t node_memory_bytes() {
    return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) *
           static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

bool true_on_all(bool mine, MPI_Comm ranks) {
    int all = mine ? 1 : 0;
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_INT, MPI_LAND, ranks));
    return all != 0;
}

/// Zeroed memory of this process alone, on huge pages where the kernel grants them.
class PrivateMemory {
public:
    explicit PrivateMemory(std::size_t bytes)
        : length_(bytes + 2 * huge_page),
          start_(mmap(nullptr, length_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
        if (start_ != MAP_FAILED && bytes >= huge_page / 2) {
            madvise(start_, length_, MADV_HUGEPAGE); // Only advice: a refusal changes nothing.
        }
    }
    PrivateMemory(const PrivateMemory&) = delete;
    PrivateMemory& operator=(const PrivateMemory&) = delete;
    ~PrivateMemory() {
        if (start_ != MAP_FAILED) {
            munmap(start_, length_);
        }
    }

    /// Null if the kernel refused.
    double* values() const { return start_ == MAP_FAILED ? nullptr : aligned_up(start_, huge_page); }

private:
    std::size_t length_;
    void* start_;
};

/// A window is a sparse file, so one that outgrows its file system kills whoever touches it with SIGBUS.
bool window_would_fit(std::size_t bytes) {
    const char* chosen = std::getenv("OMPI_MCA_osc_sm_backing_directory");
    struct statvfs space {};
    if (statvfs(chosen != nullptr ? chosen : "/dev/shm", &space) != 0) {
        return false;
    }
    constexpr std::size_t kept_for_messages = std::size_t{32} << 20U;
    return bytes + bytes / 16 + kept_for_messages <= space.f_bavail * space.f_frsize;
}

/// Memory that a node's ranks all see.
class Window {
public:
    Window(std::size_t bytes, const Communicator& node) {
        const auto own_bytes = static_cast<MPI_Aint>(node.rank() == 0 ? bytes + cache_line : 0);
        void* start = nullptr;
        const int code = MPI_Win_allocate_shared(own_bytes, 1, MPI_INFO_NULL, node.get(), &start, &handle_);
        if (!true_on_all(code == MPI_SUCCESS, node.get())) {
            handle_ = MPI_WIN_NULL;
            return;
        }
        // A window does not inherit this from its communicator.
        check_mpi(MPI_Win_set_errhandler(handle_, MPI_ERRORS_RETURN));
        MPI_Aint size = 0;
        int unit = 0;
        check_mpi(MPI_Win_shared_query(handle_, 0, &size, &unit, &start));
        values_ = aligned_up(start, cache_line);
        synchronise();
    }
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window() {
        // Freeing waits for every rank, and an exception may be this rank's alone.
        if (handle_ != MPI_WIN_NULL && std::uncaught_exceptions() == 0) {
            MPI_Win_free(&handle_);
        }
    }

    /// Null if MPI offers no shared windows.
    double* values() const { return values_; }
    void synchronise() const { check_mpi(MPI_Win_fence(0, handle_)); }

private:
    MPI_Win handle_ = MPI_WIN_NULL;
    double* values_ = nullptr;
};

} // namespace

struct SharedMatrix::Storage {
    std::optional<Window> window;
    std::optional<PrivateMemory> memory;
    std::size_t ranks_on_node = 1;
    std::size_t place_on_node = 0;

    /// Null if the ranks cannot share.
    double* share(std::size_t bytes) {
        const auto node = Communicator::of_this_node();
        ranks_on_node = node.size();
        place_on_node = node.rank();
        if (ranks_on_node == 1 ||
            !true_on_all(bytes <= node_memory_bytes() && window_would_fit(bytes), node.get())) {
            return nullptr;
        }
        if (window.emplace(bytes, node).values() == nullptr) {
            window.reset();
        }
        return window ? window->values() : nullptr;
    }
};

SharedMatrix::SharedMatrix(std::size_t rows, std::size_t row_length)
    : storage_(std::make_unique<Storage>()), row_length_(row_length), end_own_row_(rows) {
    const std::size_t bytes = rows * row_length * sizeof(double);
    if (rank_count() > 1) {
        values_ = storage_->share(bytes);
    }
    if (values_ != nullptr) {
        first_own_row_ = rows * storage_->place_on_node / storage_->ranks_on_node;
        end_own_row_ = rows * (storage_->place_on_node + 1) / storage_->ranks_on_node;
        std::fill(row(first_own_row_), row(end_own_row_), 0.0);
    } else if (bytes <= node_memory_bytes() / storage_->ranks_on_node) {
        values_ = storage_->memory.emplace(bytes).values();
    }

    const bool held = values_ != nullptr;
    if (!(rank_count() > 1 ? true_on_all(held, MPI_COMM_WORLD) : held)) {
        throw InputError(
            fmt::format("this network needs a matrix of {:.1f} GB, which does not fit in a node's "
                        "memory; ranks share one copy only if /dev/shm has room for it",
                        static_cast<double>(bytes) / 1e9));
    }
}

SharedMatrix::~SharedMatrix() = default;

void SharedMatrix::publish() {
    if (storage_->window) {
        storage_->window->synchronise();
    }
}

} // namespace gridrisk
