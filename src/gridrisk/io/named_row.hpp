#pragma once

#include "gridrisk/io/table.hpp"

namespace gridrisk {

inline void require_rows(const Table& table, std::string_view each) {
    table.require_rows(each);
}

} // namespace gridrisk
