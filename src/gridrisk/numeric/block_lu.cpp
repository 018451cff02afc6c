// Gaussian elimination on blocks, in the approximate minimum degree order of Amestoy, Davis and Duff (1996).
// Step k inverts its pivot D, scales its row to U_kj = D^-1 A_kj, and updates A_ij -= A_ik U_kj for all later
// steps i and j that it touches. The pattern is symmetric, so one list per step serves its row and its
// column.
//
// bench/linear_algebra.cpp times this beside KLU and PETSc's block LU.

#include "gridrisk/numeric/block_lu.hpp"

#include <amd.h>

#include <algorithm>
#include <cmath>
#include <new>

namespace gridrisk {
namespace {

/// A pivot whose determinant has cancelled to this share of its block's size has lost half its digits.
constexpr double least_pivot_share = 1e-8;

Pair times(const PairBlock& a, const Pair& x) {
    return {a[0][0] * x[0] + a[0][1] * x[1], a[1][0] * x[0] + a[1][1] * x[1]};
}

PairBlock times(const PairBlock& a, const PairBlock& b) {
    return {Pair{a[0][0] * b[0][0] + a[0][1] * b[1][0], a[0][0] * b[0][1] + a[0][1] * b[1][1]},
            Pair{a[1][0] * b[0][0] + a[1][1] * b[1][0], a[1][0] * b[0][1] + a[1][1] * b[1][1]}};
}

void subtract(Pair& from, const Pair& amount) {
    from[0] -= amount[0];
    from[1] -= amount[1];
}

double row_size_product(const PairBlock& a) {
    return (std::abs(a[0][0]) + std::abs(a[0][1])) * (std::abs(a[1][0]) + std::abs(a[1][1]));
}

} // namespace

BlockLu::BlockLu(std::vector<int> row_start, std::vector<int> column)
    : row_start_(std::move(row_start)), column_(std::move(column)), order_(row_start_.size() - 1),
      diagonal_entry_(order_.size()), work_(order_.size()) {
    if (amd_order(size(), row_start_.data(), column_.data(), order_.data(), nullptr, nullptr) ==
        AMD_OUT_OF_MEMORY) {
        throw std::bad_alloc();
    }
    std::vector<int> step_of(size());
    for (int step = 0; step < size(); ++step) {
        step_of[order_[step]] = step;
    }
    find_fill(step_of);
    for (int row = 0; row < size(); ++row) {
        for (int entry = row_start_[row]; entry < row_start_[row + 1]; ++entry) {
            slot_of_entry_.push_back(slot(step_of[row], step_of[column_[entry]]));
            if (column_[entry] == row) {
                diagonal_entry_[step_of[row]] = entry;
            }
        }
    }
    for (int step = 0; step < size(); ++step) {
        for (int i = later_start_[step]; i < later_start_[step + 1]; ++i) {
            for (int j = later_start_[step]; j < later_start_[step + 1]; ++j) {
                slot_of_update_.push_back(slot(later_[i], later_[j]));
            }
        }
    }
    factors_.resize(order_.size() + 2 * later_.size());
}

// A step touches its own later neighbours, and passes all that it touches on to the first of them.
void BlockLu::find_fill(const std::vector<int>& step_of) {
    std::vector<std::vector<int>> touched(size());
    later_start_.push_back(0);
    for (int step = 0; step < size(); ++step) {
        std::vector<int> own = std::move(touched[step]);
        for (int entry = row_start_[order_[step]]; entry < row_start_[order_[step] + 1]; ++entry) {
            if (step_of[column_[entry]] > step) {
                own.push_back(step_of[column_[entry]]);
            }
        }
        std::ranges::sort(own);
        own.erase(std::unique(own.begin(), own.end()), own.end());
        if (!own.empty()) {
            std::vector<int>& parent = touched[own.front()];
            parent.insert(parent.end(), own.begin() + 1, own.end());
        }
        later_.insert(later_.end(), own.begin(), own.end());
        later_start_.push_back(static_cast<int>(later_.size()));
    }
}

int BlockLu::slot(int row_step, int column_step) const {
    if (row_step == column_step) {
        return row_step;
    }
    const auto [first, second] = std::minmax(row_step, column_step);
    const auto at = std::lower_bound(later_.begin() + later_start_[first],
                                     later_.begin() + later_start_[first + 1], second);
    return static_cast<int>(size() + (row_step < column_step ? std::ssize(later_) : 0) +
                            (at - later_.begin()));
}

bool BlockLu::factorise(std::span<const PairBlock> blocks) {
    pivoted_.reset();
    return eliminate(blocks) || factorise_with_pivoting(blocks);
}

bool BlockLu::eliminate(std::span<const PairBlock> blocks) {
    std::ranges::fill(factors_, PairBlock{});
    for (std::size_t entry = 0; entry < blocks.size(); ++entry) {
        factors_[slot_of_entry_[entry]] = blocks[entry];
    }
    const PairBlock* const lower = factors_.data() + size();
    PairBlock* const upper = factors_.data() + size() + later_.size();
    const int* update = slot_of_update_.data();
    for (int step = 0; step < size(); ++step) {
        const PairBlock d = factors_[step];
        const double determinant = d[0][0] * d[1][1] - d[0][1] * d[1][0];
        if (!(std::abs(determinant) > least_pivot_share * row_size_product(blocks[diagonal_entry_[step]]))) {
            return false;
        }
        const double scale = 1 / determinant;
        const PairBlock inverse{Pair{scale * d[1][1], -scale * d[0][1]},
                                Pair{-scale * d[1][0], scale * d[0][0]}};
        factors_[step] = inverse;
        const int first = later_start_[step];
        const int end = later_start_[step + 1];
        for (int j = first; j < end; ++j) {
            upper[j] = times(inverse, upper[j]);
        }
        for (int i = first; i < end; ++i) {
            const PairBlock left = lower[i];
            for (int j = first; j < end; ++j) {
                const PairBlock product = times(left, upper[j]);
                PairBlock& target = factors_[*update++];
                subtract(target[0], product[0]);
                subtract(target[1], product[1]);
            }
        }
    }
    return true;
}

void BlockLu::solve(std::span<Pair> values) {
    if (pivoted_) {
        solve_with_pivoting(values);
        return;
    }
    const PairBlock* const lower = factors_.data() + size();
    const PairBlock* const upper = lower + later_.size();
    for (int step = 0; step < size(); ++step) {
        work_[step] = values[order_[step]];
    }
    for (int step = 0; step < size(); ++step) {
        const Pair x = work_[step] = times(factors_[step], work_[step]);
        for (int i = later_start_[step]; i < later_start_[step + 1]; ++i) {
            subtract(work_[later_[i]], times(lower[i], x));
        }
    }
    for (int step = size() - 1; step >= 0; --step) {
        Pair x = work_[step];
        for (int j = later_start_[step]; j < later_start_[step + 1]; ++j) {
            subtract(x, times(upper[j], work_[later_[j]]));
        }
        values[order_[step]] = work_[step] = x;
    }
}

bool BlockLu::factorise_with_pivoting(std::span<const PairBlock> blocks) {
    std::vector<MatrixEntry> entries;
    for (int row = 0; row < size(); ++row) {
        for (int entry = row_start_[row]; entry < row_start_[row + 1]; ++entry) {
            for (const auto& [i, j] : {std::pair{0, 0}, {0, 1}, {1, 0}, {1, 1}}) {
                if (blocks[entry][i][j] != 0) {
                    entries.push_back({2 * row + i, 2 * column_[entry] + j, blocks[entry][i][j]});
                }
            }
        }
    }
    pivoted_ = std::make_unique<SparseLu>(2 * size(), std::move(entries));
    return !pivoted_->singular();
}

void BlockLu::solve_with_pivoting(std::span<Pair> values) {
    std::vector<double> flat;
    for (const Pair& pair : values) {
        flat.insert(flat.end(), pair.begin(), pair.end());
    }
    pivoted_->solve(flat, flat);
    for (int row = 0; row < size(); ++row) {
        values[row] = {flat[2 * row], flat[2 * row + 1]};
    }
}

} // namespace gridrisk
