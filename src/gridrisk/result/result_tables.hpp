#pragma once

#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/result/table_writer.hpp"

namespace gridrisk {

/// Where a sweep has the values of a key. A slash would start a group.
std::string sweep_values_path(std::string key);

/// Writes one table of a result, a band of rows at a time. `asked` is empty for the result's main table, or
/// the path of a dataset or of a group of columns, or for `risk` also `ranking` or `hours`. The command's own
/// group, such as `/risk/`, may be left out of a path. Any other is an `InputError` that lists them.
void export_table(const ResultReader& result, const std::string& asked, TableWriter& out);

} // namespace gridrisk
