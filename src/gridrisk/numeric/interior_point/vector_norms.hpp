#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace gridrisk {

inline double largest_magnitude(std::span<const double> values) {
    return std::transform_reduce(
        values.begin(), values.end(), 0.0, [](double a, double b) { return std::max(a, b); },
        [](double value) { return std::abs(value); });
}

inline double sum_of_magnitudes(std::span<const double> values) {
    return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus<>(),
                                 [](double value) { return std::abs(value); });
}

/// Over the length of the first.
inline double inner_product(std::span<const double> first, std::span<const double> second) {
    return std::transform_reduce(first.begin(), first.end(), second.begin(), 0.0);
}

inline bool all_finite(std::span<const double> values) {
    return std::isfinite(sum_of_magnitudes(values));
}

} // namespace gridrisk
