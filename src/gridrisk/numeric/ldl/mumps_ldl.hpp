#pragma once

#include "gridrisk/numeric/ldl/sparse_pattern.hpp"

#include <memory>

namespace gridrisk {

/// `SparseLdl`'s job, done by PETSc's MUMPS with scaling and stricter pivoting. MPI must be running, and only
/// the thread that started it may use this class.
class MumpsLdl {
public:
    explicit MumpsLdl(const SparsePattern& pattern);
    ~MumpsLdl();

    /// If MUMPS fails, every eigenvalue counts as 0, and `solve` gives NaN.
    Inertia factorise(std::span<const double> values);
    void solve(std::span<double> vector);

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

} // namespace gridrisk
