#include "gridrisk/io/grid_tables/element_cell.hpp"

#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

template <class Index>
Index read_one(const Table& table, int row, const Network& network, std::vector<Index> Outage::*kind,
               std::string_view word) {
    const int column = table.column("element");
    const Outage outage =
        parse_contingency(table.text(row, column), network, table.where(row, column), word).outage;
    if (outage.size() != 1 || (outage.*kind).empty()) {
        throw table.bad_cell(row, column, fmt::format("one {0}, by its label or as {0}:N", word));
    }
    return (outage.*kind).front();
}

} // namespace

Contingency read_element_cell(const Table& table, int row, const Network& network) {
    const int column = table.column("element");
    return parse_contingency(table.text(row, column), network, table.where(row, column));
}

BranchIndex read_branch_cell(const Table& table, int row, const Network& network) {
    return read_one(table, row, network, &Outage::branches, "branch");
}

GeneratorIndex read_generator_cell(const Table& table, int row, const Network& network) {
    return read_one(table, row, network, &Outage::generators, "generator");
}

void claim_once(const Table& table, int row, int& line, std::string_view column) {
    if (line > 0) {
        throw table.bad_cell(row, column, fmt::format("it once, but it is on line {} too", line));
    }
    line = table.line(row);
}

} // namespace gridrisk
