#include "gridrisk/numeric/ldl/sparse_ldl.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

/// Room for `more` values after the first `count`, which it then includes.
double* extend(std::vector<double>& values, std::size_t& count, std::size_t more) {
    if (values.size() < count + more) {
        values.resize(2 * (count + more));
    }
    count += more;
    return values.data() + (count - more);
}

std::size_t triangle(std::size_t side) {
    return side * (side + 1) / 2;
}

std::size_t entries_under_diagonal(int size, int columns) {
    return static_cast<std::size_t>(size) * columns - triangle(columns);
}

} // namespace

void SparseLdl::add_leftover(const Leftover& leftover, int first_waiting, int all_waiting) {
    const FrontTree::Front& child = tree_.fronts[leftover.front];
    const int size = leftover.waiting + child.size - child.pivots;
    int* const places = places_.data();
    for (int k = 0; k < leftover.waiting; ++k) {
        places[k] = first_waiting + k;
        front_.names()[first_waiting + k] = leftover_names_[leftover.first_name + k];
    }
    const int* planned = &tree_.place_in_parent[child.first_row + child.pivots];
    for (int k = leftover.waiting; k < size; ++k) {
        places[k] = all_waiting + *planned++;
    }
    const double* value = &leftover_values_[leftover.first_value];
    for (int j = 0; j < size; ++j) {
        double* const target = front_.column(places[j]);
        for (int i = j; i < size; ++i) {
            target[places[i]] += *value++;
        }
    }
}

/// Returns how many columns wait from the children. They come first.
int SparseLdl::assemble(const FrontTree::Front& plan, std::span<const double> values) {
    const auto children = std::span(leftovers_).last(plan.children);
    int waiting = 0;
    for (const Leftover& child : children) {
        waiting += child.waiting;
    }
    front_.reset(waiting + plan.size);
    if (static_cast<int>(work_.size()) < front_.size()) {
        work_.resize(front_.size());
        places_.resize(front_.size());
    }
    std::copy_n(&tree_.rows[plan.first_row], plan.size, front_.names().begin() + waiting);
    for (int k = plan.first_entry; k < plan.end_entry; ++k) {
        const FrontTree::Entry& entry = tree_.entries[k];
        front_.column(waiting + entry.column)[waiting + entry.row] = values[entry.source];
    }
    int first_waiting = 0;
    for (const Leftover& child : children) {
        add_leftover(child, first_waiting, waiting);
        first_waiting += child.waiting;
    }
    if (!children.empty()) {
        leftover_count_ = children.front().first_value;
        leftover_names_.resize(children.front().first_name);
        leftovers_.resize(leftovers_.size() - children.size());
    }
    return waiting;
}

void SparseLdl::keep(int front, int candidates, int eliminated) {
    const int size = front_.size();
    const std::span<const int> names = front_.names();
    if (eliminated > 0) {
        panels_.push_back({size, eliminated});
        names_.insert(names_.end(), names.begin(), names.end());
        double* out = extend(lower_, lower_count_, entries_under_diagonal(size, eliminated));
        for (int j = 0; j < eliminated; ++j) {
            out = std::copy(front_.column(j) + j + 1, front_.column(j) + size, out);
        }
    }
    if (eliminated < size) {
        leftovers_.push_back({front, candidates - eliminated, leftover_count_, leftover_names_.size()});
        leftover_names_.insert(leftover_names_.end(), names.begin() + eliminated, names.begin() + candidates);
        double* out = extend(leftover_values_, leftover_count_, triangle(size - eliminated));
        for (int j = eliminated; j < size; ++j) {
            out = std::copy(front_.column(j) + j, front_.column(j) + size, out);
        }
    }
}

Inertia SparseLdl::factorise(std::span<const double> values, double most_growth) {
    panels_.clear();
    names_.clear();
    pivots_.clear();
    lower_count_ = 0;
    Inertia inertia;
    for (int front = 0; front < static_cast<int>(tree_.fronts.size()); ++front) {
        const FrontTree::Front& plan = tree_.fronts[front];
        const int candidates = assemble(plan, values) + plan.pivots;
        keep(front, candidates, front_.eliminate(candidates, most_growth, pivots_, inertia));
    }
    return inertia;
}

/// With L, and then with D.
void SparseLdl::solve_lower(std::span<double> vector) {
    const int* names = names_.data();
    const double* __restrict lower = lower_.data();
    const InversePivot* pivot = pivots_.data();
    double* __restrict work = work_.data();
    for (const auto [size, pivots] : panels_) {
        for (int i = 0; i < size; ++i) {
            work[i] = vector[names[i]];
        }
        for (int j = 0; j < pivots; ++j) {
            const double known = work[j];
            for (int i = j + 1; i < size; ++i) {
                work[i] -= *lower++ * known;
            }
        }
        double from_previous = 0;
        for (int j = 0; j < pivots; ++j, ++pivot) {
            const double next = j + 1 < pivots ? work[j + 1] : 0;
            vector[names[j]] = from_previous + pivot->diagonal * work[j] + pivot->to_next * next;
            from_previous = pivot->to_next * work[j];
        }
        for (int i = pivots; i < size; ++i) {
            vector[names[i]] = work[i];
        }
        names += size;
    }
}

void SparseLdl::solve_upper(std::span<double> vector) {
    const int* names = names_.data() + names_.size();
    const double* lower = lower_.data() + lower_count_;
    double* const work = work_.data();
    for (std::size_t panel = panels_.size(); panel-- > 0;) {
        const auto [size, pivots] = panels_[panel];
        names -= size;
        for (int i = 0; i < size; ++i) {
            work[i] = vector[names[i]];
        }
        for (int j = pivots - 1; j >= 0; --j) {
            double sum = 0;
            for (int i = size - 1; i > j; --i) {
                sum += *--lower * work[i];
            }
            work[j] -= sum;
            vector[names[j]] = work[j];
        }
    }
}

void SparseLdl::solve(std::span<double> vector) {
    solve_lower(vector);
    solve_upper(vector);
}

} // namespace gridrisk
