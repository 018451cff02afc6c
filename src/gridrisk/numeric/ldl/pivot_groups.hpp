#pragma once

#include "gridrisk/numeric/ldl/sparse_pattern.hpp"

namespace gridrisk {

/// Columns that are to be eliminated together, and the graph between these groups.
struct PivotGroups {
    struct Group {
        int column = 0;
        int partner = -1;
    };

    std::vector<Group> groups;
    SparsePattern pattern;
};

/// A constraint's column has no diagonal to pivot on. Each is therefore paired with one of its variables, the
/// one whose neighbours among the variables are most like its own, so that the pair costs little fill. The
/// variables come first in the matrix.
PivotGroups pair_constraints(const SparsePattern& pattern, int variables);

} // namespace gridrisk
