#pragma once

#include "gridrisk/numeric/ldl/sparse_pattern.hpp"

namespace gridrisk {

/// A pivot's row of the inverse of D, which has blocks of order 1 and 2.
struct InversePivot {
    double diagonal = 0;
    double to_next = 0; ///< 0 unless this is the first of a pair.
};

/// A dense symmetric matrix, held as the columns of its lower triangle, of which the first few may be
/// eliminated.
class DenseFront {
public:
    /// Makes it a matrix of zeros.
    void reset(int size);

    int size() const { return size_; }
    double* column(int k) { return &values_[static_cast<std::size_t>(k) * size_]; }
    /// The caller's name for each row. Names move with their rows.
    std::span<int> names() { return std::span(names_).first(size_); }

    /// Eliminates as many of the first `candidates` columns as it can with no entry of L above `most_growth`,
    /// and returns their number. They are moved to the front and hold L; the Schur complement follows. With
    /// nothing but candidates, all are eliminated.
    int eliminate(int candidates, double most_growth, std::vector<InversePivot>& pivots, Inertia& inertia);

private:
    struct Choice {
        int first = 0;
        int second = -1; ///< For a pivot of order 2.
        double growth = 0;
    };

    double& at(int i, int j) { return i >= j ? column(j)[i] : column(i)[j]; }
    double* unscaled(int k) { return &unscaled_[static_cast<std::size_t>(k) * size_]; }
    double largest_beside(int k, int other);
    Choice best_pivot_with(int k);
    void swap(int first, int second);
    void eliminate_single(std::vector<InversePivot>& pivots, Inertia& inertia);
    void eliminate_pair(std::vector<InversePivot>& pivots, Inertia& inertia);
    void update(int first_pivot, int end_pivot, int first_column, int end_column);

    int size_ = 0;
    int candidates_ = 0;
    int done_ = 0;
    std::vector<double> values_;
    std::vector<double> unscaled_; ///< The columns of L D.
    std::vector<int> names_;
};

} // namespace gridrisk
