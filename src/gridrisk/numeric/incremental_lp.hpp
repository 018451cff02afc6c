#pragma once

#include "gridrisk/numeric/linear_program.hpp"

#include <memory>
#include <span>

class ClpSimplex;

namespace gridrisk {

/// A linear program that Clp solves again from its last basis, as columns are added and bounds move. Threads
/// may each use their own at the same time.
class IncrementalLp {
public:
    explicit IncrementalLp(std::span<const LinearProgram::Row> rows);
    IncrementalLp(const IncrementalLp& other);
    IncrementalLp& operator=(const IncrementalLp&) = delete;
    ~IncrementalLp();

    /// The entries come in order of column, counted from the first of those added.
    void add_columns(std::span<const LinearProgram::Column> columns,
                     std::span<const LinearProgram::Entry> entries);
    void set_column_bounds(int column, double lower, double upper);
    void set_row_bounds(int row, const LinearProgram::Row& bounds);

    /// The optimum is to Clp's own tolerances, and is not checked again.
    LpStatus solve();

    /// As `LpSolution::row_dual`.
    std::span<const double> row_duals() const;

private:
    std::unique_ptr<ClpSimplex> model_;
    bool bounds_moved_ = true;
};

} // namespace gridrisk
