#pragma once

#include <algorithm>
#include <vector>

namespace gridrisk {

template <class Value>
bool contains(const std::vector<Value>& values, Value wanted) {
    return std::ranges::find(values, wanted) != values.end();
}

/// Sorts the values, and keeps each once.
template <class Value>
void sort_unique(std::vector<Value>& values) {
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
}

} // namespace gridrisk
