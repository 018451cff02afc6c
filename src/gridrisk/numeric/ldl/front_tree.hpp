#pragma once

#include "gridrisk/numeric/ldl/sparse_pattern.hpp"

namespace gridrisk {

/// The plan of a multifrontal factorisation (Duff and Reid 1983). A front is a small dense matrix that
/// gathers some columns of the sparse one and what its children leave, eliminates those columns, and leaves
/// the rest to its parent.
struct FrontTree {
    struct Front {
        int pivots = 0; ///< Its first rows.
        int size = 0;
        int children = 0;
        int first_row = 0; ///< In `rows` and `place_in_parent`.
        int first_entry = 0;
        int end_entry = 0;
    };
    /// An entry of the sparse matrix, and its place in the front's lower triangle.
    struct Entry {
        int source = 0;
        int row = 0;
        int column = 0;
    };

    std::vector<Front> fronts; ///< Each comes straight after its descendants.
    std::vector<int> rows;
    std::vector<int> place_in_parent; ///< Of the rows after the pivots. They rise.
    std::vector<Entry> entries;
};

/// Orders a symmetric matrix by approximate minimum degree, after `pair_constraints`.
FrontTree plan_fronts(const SparsePattern& pattern, int variables);

} // namespace gridrisk
