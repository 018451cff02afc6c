#pragma once

#include <string_view>
#include <vector>

namespace gridrisk::matlab {

struct NamedNumber {
    std::string_view name;
    int value = 0;
};

/// What one of MATPOWER's `idx_` functions returns, in order; nothing for any other name.
std::vector<NamedNumber> named_columns(std::string_view function);

} // namespace gridrisk::matlab
