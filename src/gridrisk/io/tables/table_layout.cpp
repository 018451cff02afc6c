#include "gridrisk/io/tables/table_layout.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/tables/cell_values.hpp"
#include "gridrisk/io/tables/delimited_text.hpp"
#include "gridrisk/io/tables/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

namespace gridrisk {
namespace {

/// Commas come last, because they are found inside numbers too.
constexpr std::array separators{'\t', ';', ','};
constexpr int sample_lines = 100;

std::string first_lines(const std::string& text) {
    std::size_t end = text.find_first_not_of('\n');
    for (int line = 0; line < sample_lines && end != std::string::npos; ++line) {
        end = text.find('\n', end + 1);
    }
    return text.substr(0, end);
}

std::vector<std::string> missing_columns(const DelimitedText& rows, int row, const ColumnSpecs& columns) {
    const std::vector<ColumnMatch> matches = match_columns(
        column(rows.row(row), [&](const auto& cell) { return std::string(rows.text(cell)); }), columns);
    std::vector<std::string> missing;
    for (std::size_t at = 0; at < columns.size(); ++at) {
        if (matches[at].column < 0) {
            missing.push_back(in_quotes(columns[at].name));
        }
    }
    return missing;
}

TableLayout layout_with_columns(const std::string& sample, const ColumnSpecs& columns,
                                const std::string& file) {
    std::vector<std::string> fewest_missing;
    int nearest_line = 0;
    for (const char separator : separators) {
        const DelimitedText rows(sample, separator);
        for (int row = 0; row < rows.row_count(); ++row) {
            std::vector<std::string> missing = missing_columns(rows, row, columns);
            if (missing.empty()) {
                return {separator, row};
            }
            if (fewest_missing.empty() || missing.size() < fewest_missing.size()) {
                fewest_missing = std::move(missing);
                nearest_line = rows.row(row).front().line;
            }
        }
    }
    throw InputError({file, nearest_line},
                     fmt::format("the header lacks {}; expected the columns {}, separated by commas, "
                                 "semicolons or tabs",
                                 listed(fewest_missing),
                                 listed(column(columns, &ColumnSpec::name), columns.size())));
}

/// Whether a row has only numbers and times.
bool looks_like_data(const DelimitedText& rows, int row) {
    return std::ranges::all_of(rows.row(row),
                               [&](const auto& cell) {
                                   const std::string_view text = rows.text(cell);
                                   return parse_number(text) ||
                                          text.find_first_not_of("0123456789+-.,:/ TZ") ==
                                              std::string_view::npos;
                               }) &&
           std::ranges::any_of(rows.row(row), [&](const auto& cell) {
               return rows.text(cell).find_first_of("0123456789") == 0 || rows.text(cell).starts_with('-');
           });
}

std::size_t median_width(const DelimitedText& rows) {
    std::vector<std::size_t> widths(rows.row_count());
    for (int row = 0; row < rows.row_count(); ++row) {
        widths[row] = rows.row(row).size();
    }
    std::ranges::sort(widths);
    return widths.empty() ? 0 : widths[widths.size() / 2];
}

/// The first row of full width. A row of data is never passed over as a title.
std::optional<int> full_width_header(const DelimitedText& rows) {
    const std::size_t width = median_width(rows);
    for (int row = 0; width > 1 && row < rows.row_count() && !looks_like_data(rows, row); ++row) {
        if (rows.row(row).size() >= width) {
            const bool only_padding = rows.text(rows.row(row).front()).ends_with(',');
            return only_padding ? std::nullopt : std::optional(row);
        }
    }
    return std::nullopt;
}

/// In one column, a title shows only by a blank line after it, by `#`, or as Excel's `sep=`.
int single_column_header(const DelimitedText& rows) {
    int header = 0;
    for (int row = 1; row < rows.row_count() && !looks_like_data(rows, row); ++row) {
        const DelimitedText::Cell& above = rows.row(row - 1).front();
        if (rows.row(row).front().line > above.line + 1 || rows.text(above).starts_with('#') ||
            rows.text(above).starts_with("sep=")) {
            header = row;
        }
    }
    return header;
}

TableLayout layout_by_width(const std::string& sample, const std::string& file) {
    for (const char separator : separators) {
        const DelimitedText rows(sample, separator);
        if (const std::optional<int> header = full_width_header(rows)) {
            return {separator, *header};
        }
        if (rows.row_count() > 0 && looks_like_data(rows, 0)) {
            throw InputError({file, rows.row(0).front().line},
                             "the first row has only numbers; expected a header that names each column");
        }
    }
    // Rows wider than the header are refused later, unless their commas can be decimal ones.
    const DelimitedText rows(sample, '\n');
    const int header = single_column_header(rows);
    const std::string_view names = rows.text(rows.row(header).front());
    const std::size_t separator = names.find_first_of(std::string_view(separators.data(), separators.size()));
    const bool several = separator != std::string_view::npos && !rows.has_quotes();
    return {several ? names[separator] : '\n', header};
}

void refuse_too_many_cells(const TextFile& file) {
    if (file.text.size() <= limits::table_cells) {
        return;
    }
    const std::ptrdiff_t rows = std::ranges::count(file.text, '\n');
    for (const char separator : separators) {
        if (rows + std::ranges::count(file.text, separator) > std::ptrdiff_t{limits::table_cells}) {
            throw InputError({file.name}, fmt::format("the table has more than the limit of {} cells",
                                                      limits::table_cells));
        }
    }
}

std::string_view cell_at(const DelimitedText& rows, int row, std::size_t column) {
    return row < rows.row_count() && column < rows.row(row).size() ? rows.text(rows.row(row)[column]) : "";
}

/// A row of units has no number or date, and some unit that stands above a number; or it has only dashes, and
/// none in its first column.
bool is_row_of_units(const DelimitedText& rows, int row) {
    constexpr int rows_to_try = 20;
    bool has_unit =
        cell_at(rows, row, 0).empty() && !cell_at(rows, row + 1, 0).empty() &&
        std::ranges::all_of(rows.row(row), [&](const auto& cell) { return folded(rows.text(cell)).empty(); });
    for (std::size_t column = 0; column < rows.row(row).size(); ++column) {
        const std::string_view cell = cell_at(rows, row, column);
        if (parse_unit(cell)) {
            for (int below = row + 1; below <= row + rows_to_try; ++below) {
                has_unit = has_unit || any_amount(cell_at(rows, below, column));
            }
        } else if (cell.find_first_of("0123456789") != std::string_view::npos) {
            return false;
        }
    }
    return has_unit;
}

/// What stands above text, such as `dd/mm/yyyy` or `Unit`, is no unit.
void add_units(const DelimitedText& rows, int row, std::vector<std::string>& headers) {
    for (std::size_t column = 0; column < headers.size(); ++column) {
        const std::string_view cell = cell_at(rows, row, column);
        const std::size_t bracket = cell.find_first_of("([") == 0 && cell.size() > 2 ? 1 : 0;
        if (!is_placeholder_word(cell) && (parse_unit(cell) || any_amount(cell_at(rows, row + 1, column)))) {
            headers[column] += fmt::format(" ({})", cell.substr(bracket, cell.size() - 2 * bracket));
        }
    }
}

/// A label such as `Total` or `Grand total (3 tasks)`, and then numbers alone.
bool is_row_of_totals(const DelimitedText& rows, int row) {
    constexpr std::array<std::string_view, 12> labels{"total",   "totals",  "subtotal", "sum",
                                                      "average", "mean",    "max",      "min",
                                                      "maximum", "minimum", "summe",    "gesamt"};
    const auto cells = rows.row(row);
    const auto label = std::ranges::find_if(cells, [](const auto& cell) { return cell.size > 0; });
    const std::string_view text = rows.text(*label);
    if (text.front() <= '9') {
        return false;
    }
    std::vector<std::string> words = header_words(text);
    std::erase(words, "grand");
    return !words.empty() &&
           (words.front() == "total" ||
            (words.size() == 1 && std::ranges::count(labels, words.front()) > 0)) &&
           std::all_of(label + 1, cells.end(), [&](const auto& cell) {
               return is_placeholder_word(rows.text(cell)) || any_amount(rows.text(cell));
           });
}

bool is_footnote(const DelimitedText& rows, int row) {
    const std::string start = folded(cell_at(rows, row, 0).substr(0, 16));
    return rows.row(row).size() == 1 &&
           std::ranges::any_of(std::array{"source:", "note:", "notes:", "*"},
                               [&](const char* word) { return start.starts_with(word); });
}

bool repeats(const DelimitedText& rows, int row, int other) {
    const auto text = [&](const DelimitedText::Cell& cell) { return rows.text(cell); };
    return std::ranges::equal(rows.row(row), rows.row(other), {}, text, text);
}

} // namespace

TableLayout find_table_layout(const TextFile& file, const ColumnSpecs& columns) {
    refuse_too_many_cells(file);
    const std::string sample = first_lines(file.text);
    const auto is_empty = [&](char separator) { return DelimitedText(sample, separator).row_count() == 0; };
    if (std::ranges::any_of(separators, is_empty)) {
        throw InputError({file.name}, "the file is empty; expected a table with a header");
    }
    return columns.empty() ? layout_by_width(sample, file.name)
                           : layout_with_columns(sample, columns, file.name);
}

TableBody find_table_body(const DelimitedText& rows, int header_row, const std::string& file, InputLog& log) {
    TableBody body;
    for (const DelimitedText::Cell& cell : rows.row(header_row)) {
        body.headers.emplace_back(rows.text(cell));
    }
    const auto where = [&](int row) { return SourceLine{file, rows.row(row).front().line}; };
    int first = header_row + 1;
    int end = rows.row_count();
    if (first < end && is_row_of_units(rows, first)) {
        add_units(rows, first, body.headers);
        log.warn(where(first++), "this line was taken as the columns' units");
    }
    // In a long table, `Total` may be one of the names that the rows go round.
    const auto is_usual = [&](int row) {
        int count = 0;
        for (int other = first; other < end && count < 2; ++other) {
            count += cell_at(rows, other, 0) == cell_at(rows, row, 0) ? 1 : 0;
        }
        return count > 1 && !cell_at(rows, row, 0).empty();
    };
    constexpr int longest_foot = 10;
    while (end > first + 1 && end + longest_foot > rows.row_count() &&
           (is_footnote(rows, end - 1) || (is_row_of_totals(rows, end - 1) && !is_usual(end - 1)))) {
        --end;
        log.warn(where(end), fmt::format("this line was passed over as {}",
                                         is_footnote(rows, end) ? "a note" : "a row of totals"));
    }
    std::vector<std::string> repeated;
    body.rows.reserve(end - first);
    for (int row = first; row < end; ++row) {
        if (body.headers.size() > 1 && repeats(rows, row, header_row)) {
            repeated.push_back(fmt::format("line {}", where(row).line));
        } else {
            body.rows.push_back(row);
        }
    }
    if (!repeated.empty()) {
        log.warn({file}, "repeats of the header were passed over: " + listed(repeated));
    }
    return body;
}

} // namespace gridrisk
