#pragma once

#include "gridrisk/numeric/aligned_vector.hpp"
#include "gridrisk/numeric/vector_kernels.hpp"

#include <span>

namespace gridrisk {

/// The explicit inverse of a small dense matrix B that gains, loses and exchanges rows and columns. Each
/// change is one rank-one update (Sherman and Morrison, 1950).
///
/// Vectors over B's columns are aligned, and have room for `padded(size() + 1)` values. Below, w = inverse x
/// a for a new column a, and rho = h x inverse for a new row h.
class SmallInverse {
public:
    int size() const { return size_; }
    /// Rank-one updates since the last `invert`.
    int updates() const { return updates_; }
    /// How the solution for B's `column` responds to the right side of B's `row`.
    double entry(int column, int row) const { return values_[row * stride_ + column]; }

    void assign(const SmallInverse& other);
    /// From B itself, row by row, which is overwritten. Returns false if it is singular.
    bool invert(std::span<double> matrix, int size);

    /// solution = inverse x right_side.
    void solve(const double* right_side, double* solution) const {
        kernels_->combine_rows(solution, values_.data(), stride_, right_side, size_, size_);
    }
    /// rho = h x inverse.
    void solve_transposed(const double* h, double* rho) const;

    void replace_column(int column, double* w);
    void replace_row(int row, const double* rho);
    /// `pivot` is the new corner of B less h x w.
    void append(double* w, const double* rho, double pivot);
    /// The last row and the last column take the places of those that go.
    void remove(int row, int column);
    void swap_columns(int first, int second);

private:
    double* stored_row(int row) { return values_.data() + row * stride_; }
    double* spare_vector() { return stored_row(stride_); }
    double* spare_weights() { return stored_row(stride_ + 1); }
    void make_room(int stride);
    void reserve(int size);

    const VectorKernels* kernels_ = &vector_kernels();
    /// Transposed, so that `solve` sums whole vectors, and zero right of `size_`. Two spare rows follow the
    /// square.
    AlignedVector<double> values_;
    int size_ = 0;
    int stride_ = 0;
    int updates_ = 0;
};

} // namespace gridrisk
