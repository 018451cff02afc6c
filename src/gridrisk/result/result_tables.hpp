#pragma once

#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/result/table_writer.hpp"

namespace gridrisk {

/// A table of datasets that do not stand in a group of their own.
struct TableView {
    std::string path; ///< As if it were a group.
    std::vector<std::string> datasets;
    std::string ranked_by = {}; ///< If given, the rows are numbered and go from the greatest of these down.
};

/// Writes one table of a result, a band of rows at a time. `asked` is the path of a view, a dataset or a
/// group of columns, or is empty for `main`. The top group of `main`, such as `/risk/`, may be left out of a
/// path. Any other is an `InputError` that lists them.
void export_table(const ResultReader& result, const std::string& asked, const std::string& main,
                  const std::vector<TableView>& views, TableWriter& out);

/// The group that holds one year of a result with several, from 1.
std::string year_group(int year);

/// The positions of `risks`, the largest first and equals in their own order.
std::vector<std::size_t> rank_by_risk(const std::vector<double>& risks);

} // namespace gridrisk
