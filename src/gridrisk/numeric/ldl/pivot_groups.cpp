#include "gridrisk/numeric/ldl/pivot_groups.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk {
namespace {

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

} // namespace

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

} // namespace gridrisk
