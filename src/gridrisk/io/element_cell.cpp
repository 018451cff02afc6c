#include "gridrisk/io/element_cell.hpp"

#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

template <class Index>
Index read_one(const Table& table, int row, const Network& network, std::vector<Index> Outage::*kind,
               std::string_view expected) {
    const Outage outage = read_element_cell(table, row, network).outage;
    if (outage.size() != 1 || (outage.*kind).empty()) {
        throw table.bad_cell(row, "element", expected);
    }
    return (outage.*kind).front();
}

} // namespace

Contingency read_element_cell(const Table& table, int row, const Network& network) {
    const int column = table.column("element");
    return parse_contingency(table.text(row, column), network, table.where(row, column));
}

BranchIndex read_branch_cell(const Table& table, int row, const Network& network) {
    return read_one(table, row, network, &Outage::branches, "one branch, as branch:N");
}

GeneratorIndex read_generator_cell(const Table& table, int row, const Network& network) {
    return read_one(table, row, network, &Outage::generators, "one generator, as generator:N");
}

void claim_once(const Table& table, int row, int& line, std::string_view column) {
    if (line > 0) {
        throw table.bad_cell(row, column, fmt::format("it once, but it is on line {} too", line));
    }
    line = table.line(row);
}

} // namespace gridrisk
