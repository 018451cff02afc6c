#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gridrisk::workbook {

/// A date or a time is stored as a number of days, and only its format tells.
enum class NumberKind { plain, date, date_and_time, time, elapsed };

/// For the formats that ECMA-376 (part 1, 18.8.30) numbers in advance, and for one that is spelt out.
NumberKind kind_of_format(int number);
NumberKind kind_of_format(std::string_view code);

/// Written so that it has one reading in any locale.
std::string number_text(std::string_view stored, NumberKind kind, bool counts_from_1904);

/// As a cell of tab-separated text on one line.
std::string cell_text(std::string_view stored);

/// The first column of a range of merged cells. All count from 1.
struct MergedRows {
    int column = 0;
    int first_row = 0;
    int last_row = 0;
};

/// A merged cell is stored in its first row, and shows in all. This repeats it in each of those lines of
/// tab-separated `text` that is not blank. Returns false if the text would grow beyond `most_bytes`.
bool fill_merged_rows(std::string& text, std::vector<MergedRows> merged, std::size_t most_bytes);

} // namespace gridrisk::workbook
