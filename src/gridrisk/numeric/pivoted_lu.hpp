#pragma once

#include "gridrisk/numeric/sparse_lu.hpp"

namespace gridrisk {

/// A square sparse matrix, factorised with pivoting by KLU itself. Unlike `SparseLu` it needs no MPI, and any
/// thread may use an object of its own.
class PivotedLu {
public:
    PivotedLu(int size, std::vector<MatrixEntry> entries);
    PivotedLu(const PivotedLu&) = delete;
    PivotedLu& operator=(const PivotedLu&) = delete;
    ~PivotedLu();

    bool singular() const;
    /// Replaces the right side by the solution.
    void solve(std::span<double> values);

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

} // namespace gridrisk
