#pragma once

#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/files/text_file.hpp"
#include "gridrisk/io/tables/column_spec.hpp"
#include "gridrisk/io/tables/delimited_text.hpp"

namespace gridrisk {

struct TableLayout {
    char separator = ','; ///< `\n` for a table of one column.
    int header_row = 0;   ///< Among the rows that are not blank, from 0. Those above it are a title.
};

/// Finds the separator and the header from the first lines. The header is the first row that has all of
/// `columns`; if there are none to look for, the first that is as wide as the rows usually are.
/// Throws `InputError`.
TableLayout find_table_layout(const TextFile& file, const ColumnSpecs& columns);

/// What lies below a table's header.
struct TableBody {
    std::vector<std::string> headers; ///< Each with its cell of a row of units, in brackets.
    std::vector<int> rows;            ///< Of data.
};

/// Passes over a row of units, rows of totals, repeats of the header and notes at the foot, with a warning.
TableBody find_table_body(const DelimitedText& rows, int header_row, const std::string& file, InputLog& log);

} // namespace gridrisk
