// Threshold pivoting with blocks of order 1 and 2 (Duff and Reid 1983). A block P with the columns C under it
// gives L = C P^-1, and is accepted if the bound |P^-1| max|C| on those entries is small enough.

#include "gridrisk/numeric/ldl/dense_front.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// A single pivot this good is taken without looking for a pair.
constexpr double harmless_growth = 1e3;
/// Beyond this many waiting columns the best pivot is taken, safe or not, lest the fronts grow without end.
constexpr int most_waiting = 16;
/// A column with nothing larger counts as 0.
constexpr double negligible = 1e-100;

} // namespace

void DenseFront::reset(int size) {
    size_ = size;
    const std::size_t area = static_cast<std::size_t>(size) * size;
    if (values_.size() < area) {
        values_.resize(area);
        unscaled_.resize(area);
        names_.resize(size);
    }
    std::fill_n(values_.begin(), area, 0.0);
}

/// In column k of what is left, outside rows k and `other`.
double DenseFront::largest_beside(int k, int other) {
    double largest = 0;
    for (int i = done_; i < candidates_; ++i) {
        largest = i == k || i == other ? largest : std::max(largest, std::abs(at(i, k)));
    }
    const double* entries = column(k);
    double second = 0; // Two running maxima halve the wait for each comparison.
    for (int i = candidates_; i < size_; i += 2) {
        largest = std::max(largest, std::abs(entries[i]));
        second = std::max(second, std::abs(entries[std::min(i + 1, size_ - 1)]));
    }
    return std::max(largest, second);
}

DenseFront::Choice DenseFront::best_pivot_with(int k) {
    const double a = at(k, k);
    const double largest = largest_beside(k, k);
    if (largest <= harmless_growth * std::abs(a) || largest < negligible) {
        return {k};
    }
    const Choice single{k, -1, a == 0 ? infinity : largest / std::abs(a)};
    int partner = -1;
    double b = 0;
    for (int i = done_; i < candidates_; ++i) {
        if (i != k && std::abs(at(i, k)) > std::abs(b)) {
            partner = i;
            b = at(i, k);
        }
    }
    if (partner < 0) {
        return single;
    }
    const double c = at(partner, partner);
    const double determinant = std::abs(a * c - b * b);
    if (determinant < b * b / 2) { // It cancels, so c is large and a good pivot by itself.
        return single;
    }
    const double own = largest_beside(k, partner);
    const double others = largest_beside(partner, k);
    const double growth =
        std::max(std::abs(c) * own + std::abs(b) * others, std::abs(b) * own + std::abs(a) * others) /
        determinant;
    return growth < single.growth ? Choice{k, partner, growth} : single;
}

void DenseFront::swap(int first, int second) {
    if (first == second) {
        return;
    }
    std::swap(names_[first], names_[second]);
    std::swap(at(first, first), at(second, second));
    for (int i = 0; i < size_; ++i) {
        if (i != first && i != second) {
            std::swap(at(i, first), at(i, second));
        }
    }
}

/// Subtracts those pivots' part of L D L' from those columns.
void DenseFront::update(int first_pivot, int end_pivot, int first_column, int end_column) {
    const int size = size_;
    int k = first_pivot;
    for (; k + 4 <= end_pivot; k += 4) {
        const double* __restrict l = column(k);
        const double* w = unscaled(k);
        for (int j = first_column; j < end_column; ++j) {
            double* __restrict target = column(j);
            const double w0 = w[j];
            const double w1 = w[j + size];
            const double w2 = w[j + 2 * size];
            const double w3 = w[j + 3 * size];
            for (int i = j; i < size; ++i) {
                target[i] -= (l[i] * w0 + l[i + size] * w1) + (l[i + 2 * size] * w2 + l[i + 3 * size] * w3);
            }
        }
    }
    for (; k < end_pivot; ++k) {
        const double* __restrict l = column(k);
        for (int j = first_column; j < end_column; ++j) {
            double* __restrict target = column(j);
            const double w = unscaled(k)[j];
            for (int i = j; i < size; ++i) {
                target[i] -= l[i] * w;
            }
        }
    }
}

void DenseFront::eliminate_single(std::vector<InversePivot>& pivots, Inertia& inertia) {
    const int k = done_++;
    double* __restrict l = column(k);
    double* __restrict w = unscaled(k);
    const bool zero = !(std::abs(l[k]) >= negligible);
    const double inverse = zero ? 0 : 1 / l[k];
    inertia.zero += zero ? 1 : 0;
    inertia.negative += inverse < 0 ? 1 : 0;
    pivots.push_back({inverse, 0});
    for (int i = k + 1; i < size_; ++i) {
        w[i] = l[i];
        l[i] *= inverse;
    }
    update(k, done_, done_, candidates_);
}

void DenseFront::eliminate_pair(std::vector<InversePivot>& pivots, Inertia& inertia) {
    const int k = done_;
    done_ += 2;
    double* __restrict first = column(k);
    double* __restrict second = column(k + 1);
    double* __restrict first_unscaled = unscaled(k);
    double* __restrict second_unscaled = unscaled(k + 1);
    const double determinant = first[k] * second[k + 1] - first[k + 1] * first[k + 1];
    inertia.negative += determinant < 0 ? 1 : first[k] < 0 ? 2 : 0;
    const double a = second[k + 1] / determinant;
    const double b = -first[k + 1] / determinant;
    const double c = first[k] / determinant;
    pivots.push_back({a, b});
    pivots.push_back({c, 0});
    first[k + 1] = 0;
    for (int i = done_; i < size_; ++i) {
        first_unscaled[i] = first[i];
        second_unscaled[i] = second[i];
        first[i] = first_unscaled[i] * a + second_unscaled[i] * b;
        second[i] = first_unscaled[i] * b + second_unscaled[i] * c;
    }
    update(k, done_, done_, candidates_);
}

int DenseFront::eliminate(int candidates, double most_growth, std::vector<InversePivot>& pivots,
                          Inertia& inertia) {
    candidates_ = candidates;
    done_ = 0;
    while (done_ < candidates) {
        Choice best = best_pivot_with(done_);
        for (int k = done_ + 1; k < candidates && best.growth > harmless_growth; ++k) {
            const Choice choice = best_pivot_with(k);
            best = choice.growth < best.growth ? choice : best;
        }
        if (best.growth > most_growth && candidates < size_ &&
            (candidates - done_ <= most_waiting || best.growth == infinity)) {
            break;
        }
        if (best.second < 0) {
            swap(done_, best.first);
            eliminate_single(pivots, inertia);
        } else {
            swap(done_, std::min(best.first, best.second));
            swap(done_ + 1, std::max(best.first, best.second));
            eliminate_pair(pivots, inertia);
        }
    }
    update(0, done_, candidates, size_);
    return done_;
}

} // namespace gridrisk
