#pragma once

#include "gridrisk/parallel/launch.hpp"

#include <memory>

namespace gridrisk {

class Communicator;

/// Keeps MPI running. A process can have one session in its life, made and ended on the main thread.
///
/// The rest of this layer also works without one, as a single rank. PETSc does not.
class MpiSession {
public:
    MpiSession();
    MpiSession(const MpiSession&) = delete;
    MpiSession& operator=(const MpiSession&) = delete;
    ~MpiSession();

    /// For a rank that has failed: waits some seconds for the others to do so too. If they do not, they may
    /// be waiting for this one, and only `abort_all_ranks` ends them.
    bool all_ranks_fail_too() const;

private:
    std::unique_ptr<Communicator> failures_;
};

int this_rank();
int rank_count();

enum class ExitMode {
    together,             ///< With every other rank.
    together_in_mid_task, ///< The same, while threads of this rank still compute.
    alone,    ///< With no call to MPI, so any thread may. The launcher deals with the other ranks.
    aborting, ///< MPI ends the other ranks.
};

/// Ends this rank now, after its `std::at_quick_exit` handlers.
[[noreturn]] void exit_rank(int exit_status, ExitMode exit_mode);

/// Ends every rank now.
[[noreturn]] void abort_all_ranks(int exit_status);

} // namespace gridrisk
