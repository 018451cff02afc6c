#pragma once

#include <span>
#include <vector>

#include <span>
#include <vector>

namespace gridrisk {

struct MatrixPlace {
    int row = 0;
    int column = 0;
};

/// Where a matrix has entries, row by row, each row's columns rising. A symmetric matrix is given by its
/// upper triangle, with the whole diagonal.
struct SparsePattern {
    std::vector<int> row_start{0};
    std::vector<int> column;

    int rows() const { return static_cast<int>(row_start.size()) - 1; }
    int entries() const { return static_cast<int>(column.size()); }
};

struct MergedPlaces {
    SparsePattern pattern;
    /// The pattern's entry for each place. One with a negative row is left out, and gets `pattern.entries()`.
    std::vector<int> entry_of;
};

MergedPlaces merge_places(int rows, int columns, std::span<const MatrixPlace> places);

/// How many eigenvalues of a symmetric matrix are negative, and how many are 0.
struct Inertia {
    int negative = 0;
    int zero = 0;
};

} // namespace gridrisk
