#pragma once

#include "gridrisk/core/text.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <type_traits>
#include <vector>

namespace gridrisk {

/// One value from each item. `read` is a function or a member.
template <class Items, class Read>
auto column(const Items& items, Read read) {
    std::vector<std::decay_t<std::invoke_result_t<Read, decltype(*items.begin())>>> values;
    values.reserve(items.size());
    std::ranges::transform(items, std::back_inserter(values), read);
    return values;
}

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

/// The item with just this name, or else the first that has it whatever the case and spacing. The number of
/// items if there is none.
template <class Items, class Name = std::identity>
int place_of_name(const Items& items, std::string_view name, Name name_of = {}) {
    auto found = std::ranges::find(items, name, name_of);
    if (found == items.end()) {
        found = std::ranges::find(items, folded(name),
                                  [&](const auto& item) { return folded(std::invoke(name_of, item)); });
    }
    return static_cast<int>(found - items.begin());
}

} // namespace gridrisk
