#include "gridrisk/numeric/ldl/front_tree.hpp"

#include "gridrisk/numeric/ldl/sparse_pattern.hpp"

#include <amd.h>

#include <algorithm>
#include <new>
#include <numeric>

namespace gridrisk {
namespace {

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

/// For each column, the variables that it shares an entry with. A variable is among its own.
class Neighbours {
public:
    Neighbours(const SparsePattern& pattern, int variables) : start_(pattern.rows() + 1, 0) {
        const auto for_each_pair = [&](auto visit) {
            for (int row = 0; row < variables; ++row) {
                for (int entry = pattern.row_start[row]; entry < pattern.row_start[row + 1]; ++entry) {
                    const int column = pattern.column[entry];
                    visit(column, row);
                    if (column != row && column < variables) {
                        visit(row, column);
                    }
                }
            }
        };
        for_each_pair([&](int owner, int) { ++start_[owner + 1]; });
        std::partial_sum(start_.begin(), start_.end(), start_.begin());
        variables_.resize(start_.back());
        std::vector<int> next = start_;
        for_each_pair([&](int owner, int variable) { variables_[next[owner]++] = variable; });
    }

    std::span<const int> of(int column) const {
        return std::span(variables_).subspan(start_[column], start_[column + 1] - start_[column]);
    }

private:
    std::vector<int> start_;
    std::vector<int> variables_;
};

/// Each variable's constraint, or -1.
std::vector<int> choose_partners(const SparsePattern& pattern, int variables) {
    const Neighbours neighbours(pattern, variables);
    std::vector<int> partner(variables, -1);
    std::vector<int> seen_in(variables, -1);
    for (int constraint = variables; constraint < pattern.rows(); ++constraint) {
        for (const int variable : neighbours.of(constraint)) {
            seen_in[variable] = constraint;
        }
        int best = -1;
        std::pair<int, int> best_likeness; // Many neighbours shared, and then few others.
        for (const int variable : neighbours.of(constraint)) {
            if (partner[variable] >= 0) {
                continue;
            }
            const std::span<const int> near = neighbours.of(variable);
            const auto shared =
                std::ranges::count(near, constraint, [&](int other) { return seen_in[other]; });
            const int degree = static_cast<int>(near.size());
            if (const std::pair likeness(static_cast<int>(shared), -degree);
                best < 0 || likeness > best_likeness) {
                best = variable;
                best_likeness = likeness;
            }
        }
        if (best >= 0) {
            partner[best] = constraint;
        }
    }
    return partner;
}

PivotGroups pair_constraints(const SparsePattern& pattern, int variables) {
    const std::vector<int> partner = choose_partners(pattern, variables);
    PivotGroups result;
    std::vector<int> group_of(pattern.rows(), -1);
    for (int column = 0; column < pattern.rows(); ++column) {
        if (group_of[column] < 0) {
            group_of[column] = static_cast<int>(result.groups.size());
            result.groups.push_back({column, column < variables ? partner[column] : -1});
            if (result.groups.back().partner >= 0) {
                group_of[partner[column]] = group_of[column];
            }
        }
    }
    std::vector<MatrixPlace> places;
    places.reserve(pattern.entries());
    for (int row = 0; row < pattern.rows(); ++row) {
        for (int entry = pattern.row_start[row]; entry < pattern.row_start[row + 1]; ++entry) {
            const auto [first, second] = std::minmax(group_of[row], group_of[pattern.column[entry]]);
            places.push_back({first, second});
        }
    }
    const int count = static_cast<int>(result.groups.size());
    result.pattern = merge_places(count, count, places).pattern;
    return result;
}

constexpr int root = -1;
/// Wider fronts are cut, since only the update after a front's last pivot is blocked.
constexpr int most_groups = 16;
/// A group joins its last child's front if that stores no more zeros than this.
constexpr int most_added_zeros = 4;

std::vector<int> minimum_degree_order(const SparsePattern& pattern) {
    std::vector<int> order(pattern.rows());
    if (!order.empty() && amd_order(pattern.rows(), pattern.row_start.data(), pattern.column.data(),
                                    order.data(), nullptr, nullptr) < AMD_OK) {
        throw std::bad_alloc();
    }
    return order;
}

/// The matrix with its rows and columns in a new order. Each entry is listed under the earlier of its two
/// positions, or under the later one.
struct Permuted {
    struct Entry {
        int other = 0;
        int source = 0;
    };

    std::vector<int> start;
    std::vector<Entry> entries;

    std::span<const Entry> at(int position) const {
        return std::span(entries).subspan(start[position], start[position + 1] - start[position]);
    }
};

Permuted permute(const SparsePattern& pattern, std::span<const int> order, bool under_earlier) {
    const int size = pattern.rows();
    std::vector<int> position(size);
    for (int k = 0; k < size; ++k) {
        position[order[k]] = k;
    }
    const auto for_each_entry = [&](auto visit) {
        for (int row = 0; row < size; ++row) {
            for (int entry = pattern.row_start[row]; entry < pattern.row_start[row + 1]; ++entry) {
                const auto [early, late] = std::minmax(position[row], position[pattern.column[entry]]);
                visit(under_earlier ? early : late, Permuted::Entry{under_earlier ? late : early, entry});
            }
        }
    };
    Permuted permuted{std::vector<int>(size + 1, 0), std::vector<Permuted::Entry>(pattern.entries())};
    for_each_entry([&](int owner, Permuted::Entry) { ++permuted.start[owner + 1]; });
    std::partial_sum(permuted.start.begin(), permuted.start.end(), permuted.start.begin());
    std::vector<int> next = permuted.start;
    for_each_entry([&](int owner, Permuted::Entry entry) { permuted.entries[next[owner]++] = entry; });
    return permuted;
}

struct Column {
    int parent = root;
    int below = 0; ///< Entries of the factor under the diagonal.
};

/// The elimination tree, by walking each row's subtree (Liu 1990).
std::vector<Column> eliminate(const SparsePattern& pattern, std::span<const int> order) {
    const Permuted rows = permute(pattern, order, false);
    std::vector<Column> columns(order.size());
    std::vector<int> seen_by(order.size());
    for (int row = 0; row < pattern.rows(); ++row) {
        seen_by[row] = row;
        for (const Permuted::Entry& entry : rows.at(row)) {
            for (int k = entry.other; seen_by[k] != row; k = columns[k].parent) {
                columns[k].parent = columns[k].parent == root ? row : columns[k].parent;
                ++columns[k].below;
                seen_by[k] = row;
            }
        }
    }
    return columns;
}

/// Renumbers the columns so that each follows its descendants, with its tallest child last.
void put_in_postorder(std::vector<int>& order, std::vector<Column>& columns) {
    const int size = static_cast<int>(order.size());
    std::vector<int> family(size, 1);
    std::vector<int> tallest(size, root);
    for (int k = 0; k < size; ++k) {
        if (const int parent = columns[k].parent; parent != root) {
            family[parent] += family[k];
            if (tallest[parent] == root || columns[k].below >= columns[tallest[parent]].below) {
                tallest[parent] = k;
            }
        }
    }
    std::vector<int> position(size);
    std::vector<int> free_end(size); // The other children are placed downwards from here.
    std::vector<int> new_order(size);
    std::vector<Column> new_columns(size);
    for (int k = size - 1, roots_end = size; k >= 0; --k) {
        const int parent = columns[k].parent;
        if (parent != root && tallest[parent] == k) {
            position[k] = position[parent] - 1;
        } else {
            int& end = parent == root ? roots_end : free_end[parent];
            position[k] = end - 1;
            end -= family[k];
        }
        free_end[k] = position[k] - (tallest[k] == root ? 0 : family[tallest[k]]);
        new_order[position[k]] = order[k];
        new_columns[position[k]] = {parent == root ? root : position[parent], columns[k].below};
    }
    order = std::move(new_order);
    columns = std::move(new_columns);
}

/// The end of the run of columns that makes one front.
int end_of_front(std::span<const Column> columns, int first) {
    int end = first + 1;
    int zeros = 0;
    while (columns[end - 1].parent == end && end - first < most_groups) {
        zeros += (end - first) * (columns[end].below + 1 - columns[end - 1].below);
        if (zeros > most_added_zeros) {
            break;
        }
        ++end;
    }
    return end;
}

class Planner {
public:
    Planner(const SparsePattern& pattern, std::span<const int> order)
        : matrix_(permute(pattern, order, true)), place_(order.size(), -1) {
        tree_.entries.reserve(pattern.entries());
    }

    void add_front(int first, int end) {
        std::size_t first_child = waiting_.size();
        while (first_child > 0 && passed_up(waiting_[first_child - 1]).front() < end) {
            --first_child;
        }
        const auto children = std::span(waiting_).subspan(first_child);
        const std::vector<int> rows = gather_rows(first, end, children);
        for (const FrontTree::Front& child : children) {
            for (int k = child.first_row + child.pivots; k < child.first_row + child.size; ++k) {
                tree_.place_in_parent[k] = place_[tree_.rows[k]];
            }
        }
        FrontTree::Front front{end - first, static_cast<int>(rows.size()), static_cast<int>(children.size()),
                               static_cast<int>(tree_.rows.size()), static_cast<int>(tree_.entries.size())};
        for (int column = first; column < end; ++column) {
            for (const Permuted::Entry& entry : matrix_.at(column)) {
                tree_.entries.push_back({entry.source, place_[entry.other], column - first});
            }
        }
        front.end_entry = static_cast<int>(tree_.entries.size());
        for (const int row : rows) {
            tree_.rows.push_back(row);
            place_[row] = -1;
        }
        tree_.place_in_parent.resize(tree_.rows.size());
        tree_.fronts.push_back(front);
        waiting_.resize(first_child);
        if (front.size > front.pivots) {
            waiting_.push_back(front);
        }
    }

    FrontTree finish(std::span<const int> order) {
        for (int& row : tree_.rows) {
            row = order[row];
        }
        return std::move(tree_);
    }

private:
    std::span<const int> passed_up(const FrontTree::Front& front) const {
        return std::span(tree_.rows).subspan(front.first_row + front.pivots, front.size - front.pivots);
    }

    /// Sets their `place_` too.
    std::vector<int> gather_rows(int first, int end, std::span<const FrontTree::Front> children) {
        std::vector<int> rows;
        const auto include = [&](int row) {
            if (place_[row] < 0) {
                place_[row] = 0;
                rows.push_back(row);
            }
        };
        for (int column = first; column < end; ++column) {
            for (const Permuted::Entry& entry : matrix_.at(column)) {
                include(entry.other);
            }
        }
        for (const FrontTree::Front& child : children) {
            std::ranges::for_each(passed_up(child), include);
        }
        std::ranges::sort(rows);
        for (std::size_t k = 0; k < rows.size(); ++k) {
            place_[rows[k]] = static_cast<int>(k);
        }
        return rows;
    }

    Permuted matrix_;
    std::vector<int> place_;                ///< Of each row in the front being made, or -1.
    std::vector<FrontTree::Front> waiting_; ///< For their parents.
    FrontTree tree_;
};

} // namespace

FrontTree plan_fronts(const SparsePattern& pattern, int variables) {
    const PivotGroups paired = pair_constraints(pattern, variables);
    std::vector<int> group_order = minimum_degree_order(paired.pattern);
    std::vector<Column> columns = eliminate(paired.pattern, group_order);
    put_in_postorder(group_order, columns);

    std::vector<int> order;
    std::vector<int> group_start{0};
    for (const int group : group_order) {
        order.push_back(paired.groups[group].column);
        if (paired.groups[group].partner >= 0) {
            order.push_back(paired.groups[group].partner);
        }
        group_start.push_back(static_cast<int>(order.size()));
    }
    Planner planner(pattern, order);
    for (int first = 0; first < paired.pattern.rows();) {
        const int end = end_of_front(columns, first);
        planner.add_front(group_start[first], group_start[end]);
        first = end;
    }
    return planner.finish(order);
}

} // namespace gridrisk
