#pragma once

#include "gridrisk/numeric/sparse_lu.hpp"

#include <array>

namespace gridrisk {

using Pair = std::array<double, 2>;
/// A 2 x 2 matrix, by rows.
using PairBlock = std::array<Pair, 2>;

/// LU factors of a sparse matrix of 2 x 2 blocks, for many matrices of one pattern. The order of elimination
/// and the place of every update are found once, so a factorisation searches and allocates nothing. A matrix
/// that needs pivoting between blocks goes to `SparseLu` instead.
class BlockLu {
public:
    /// The pattern, by rows with rising columns, is symmetric and has the whole diagonal.
    BlockLu(std::vector<int> row_start, std::vector<int> column);

    /// Takes a block for each entry of the pattern. False if the matrix is singular.
    bool factorise(std::span<const PairBlock> blocks);
    /// Replaces the right side by the solution.
    void solve(std::span<Pair> values);

    bool used_pivoting() const { return pivoted_ != nullptr; }

private:
    int size() const { return static_cast<int>(order_.size()); }
    void find_fill(const std::vector<int>& step_of);
    int slot(int row_step, int column_step) const;
    bool eliminate(std::span<const PairBlock> blocks);
    bool factorise_with_pivoting(std::span<const PairBlock> blocks);
    void solve_with_pivoting(std::span<Pair> values);

    std::vector<int> row_start_;
    std::vector<int> column_;
    std::vector<int> order_;          ///< The row that each step eliminates.
    std::vector<int> later_start_;    ///< Into `later_`, for each step.
    std::vector<int> later_;          ///< The later steps that a step touches, rising.
    std::vector<int> slot_of_entry_;  ///< In `factors_`.
    std::vector<int> slot_of_update_; ///< In the order in which the updates are made.
    std::vector<int> diagonal_entry_; ///< For each step.
    /// The inverse of each pivot; then L, and then U with a unit diagonal, both in the order of `later_`.
    std::vector<PairBlock> factors_;
    std::vector<Pair> work_;
    std::unique_ptr<SparseLu> pivoted_;
};

} // namespace gridrisk
