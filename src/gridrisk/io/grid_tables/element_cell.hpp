#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/tables/table.hpp"

namespace gridrisk {

/// What a row names in its `element` column, in service or not. Each throws `InputError`.
Contingency read_element_cell(const Table& table, int row, const Network& network);
BranchIndex read_branch_cell(const Table& table, int row, const Network& network);
GeneratorIndex read_generator_cell(const Table& table, int row, const Network& network);

/// Sets `line` to the row's. Throws `InputError` if an earlier row for the same element has set it.
void claim_once(const Table& table, int row, int& line, std::string_view column = "element");

} // namespace gridrisk
