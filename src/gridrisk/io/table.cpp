#include "gridrisk/io/table.hpp"

#include "gridrisk/core/number.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/number_marks.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

/// Where only the table's decimals show that the mark in 1,250 is one for thousands, the user should know.
void warn_of_thousands(const Table& table, char decimal_mark, InputLog& log) {
    std::optional<std::pair<int, int>> first;
    for (int row = 0; row < table.row_count(); ++row) {
        for (int column = 0; column < table.column_count(); ++column) {
            const std::string_view cell = table.text(row, column);
            if (cell.find(decimal_mark == '.' ? ',' : '.') == std::string_view::npos) {
                continue;
            }
            if (const NumberReadings readings(cell); readings.is_ambiguous()) {
                first = first.value_or(std::pair(row, column));
            } else if (readings.with(decimal_mark)) {
                return;
            }
        }
    }
    if (first) {
        const std::string_view cell = table.text(first->first, first->second);
        log.warn(table.where(first->first, first->second),
                 fmt::format("{} is read as {}, because other numbers have decimal {}", in_quotes(cell),
                             *NumberReadings(cell).with(decimal_mark),
                             decimal_mark == '.' ? "points" : "commas"));
    }
}

} // namespace

Table::Table(TextFile& file, TableLayout layout)
    : file_(std::move(file.name)), rows_(std::move(file.text), layout.separator),
      header_row_(layout.header_row) {}

Table::Table(TextFile file, const std::vector<std::string>& columns, InputLog& log,
             std::vector<std::string> optional_columns)
    : Table(file, find_table_layout(file, columns)) {
    if (row_count() < 0) {
        throw InputError({file_}, "a quoted cell swallows the header; check the quotes");
    }
    for (const DelimitedText::Cell& cell : cells(-1)) {
        names_.emplace_back(rows_.text(cell));
    }
    if (header_row_ > 0) {
        log.warn(where(-1), "this line was taken as the header, and the text above it as a title");
    }
    check_row_widths();
    if (!columns.empty() || !optional_columns.empty()) {
        optional_columns.insert(optional_columns.end(), columns.begin(), columns.end());
        check_columns(optional_columns, log);
    }
    find_decimal_mark();
    if (decimal_mark_ && (rows_.separator() != ',' || rows_.has_quotes())) {
        warn_of_thousands(*this, *decimal_mark_, log);
    }
}

void Table::check_row_widths() const {
    for (int row = 0; row < row_count(); ++row) {
        if (cells(row).size() > names_.size()) {
            throw InputError(where(row),
                             fmt::format("the row has {}, but the header on line {} has {}{}",
                                         counted(cells(row).size(), "cell"), line(-1), names_.size(),
                                         rows_.separator() == ','
                                             ? "; decimal commas need quotes, or semicolons between cells"
                                             : ""));
        }
    }
}

void Table::check_columns(const std::vector<std::string>& columns, InputLog& log) const {
    std::vector<std::string> unused;
    for (int at = 0; at < column_count(); ++at) {
        const std::string name = folded(names_[at]);
        if (std::ranges::find(columns, name, folded) == columns.end()) {
            if (!name.empty()) {
                unused.push_back(in_quotes(names_[at]));
            }
        } else if (column(name) != at) {
            throw InputError(where(-1), fmt::format("the header has {} twice", in_quotes(names_[at])));
        }
    }
    if (!unused.empty() && std::ranges::find(columns, any_column) == columns.end()) {
        log.warn(where(-1), fmt::format("{} not used: {}", counted(unused.size(), "column is", "columns are"),
                                        listed(unused)));
    }
}

void Table::find_decimal_mark() {
    if (rows_.separator() == ',' && !rows_.has_quotes()) {
        decimal_mark_ = '.';
        return;
    }
    bool points = false;
    bool commas = false;
    bool any_comma = false;
    for (int row = 0; row < row_count(); ++row) {
        for (const DelimitedText::Cell& cell : cells(row)) {
            const std::string_view value = rows_.text(cell);
            const std::size_t mark = value.find_first_of(".,");
            const bool tells_nothing_new =
                mark == std::string_view::npos ||
                (mark == value.find_last_of(".,") && (value[mark] == ',' ? commas : points));
            if (tells_nothing_new) {
                continue;
            }
            if (const NumberReadings readings(value); readings.any()) {
                any_comma = any_comma || value.find(',') != std::string_view::npos;
                points = points || !readings.with_decimal_comma;
                commas = commas || !readings.with_decimal_point;
            }
        }
    }
    if (points != commas) {
        decimal_mark_ = points ? '.' : ',';
    } else if (!points && !any_comma &&
               rows_.separator() != ';') { // Semicolons come from locales with decimal commas.
        decimal_mark_ = '.';
    }
}

int Table::column(std::string_view name) const {
    return static_cast<int>(std::ranges::find(names_, folded(name), folded) - names_.begin());
}

int Table::required_column(std::string_view name) const {
    const auto count = std::ranges::count(names_, folded(name), folded);
    if (count != 1) {
        throw InputError(where(-1), fmt::format("the header {} {}; expected one such column",
                                                count == 0 ? "lacks" : "repeats", in_quotes(name)));
    }
    return column(name);
}

void Table::require_rows(std::string_view thing) const {
    if (row_count() == 0) {
        throw InputError(
            where(-1), fmt::format("there is nothing below the header; expected one row for each {}", thing));
    }
}

double Table::number_within(int row, std::string_view name, double least, double most) const {
    const int at = required_column(name);
    const double value = number(row, at);
    if (value < least || value > most) {
        throw bad_cell(row, at, fmt::format("a number from {} to {}", least, most));
    }
    return value;
}

std::string_view Table::text(int row, int column) const {
    const auto row_cells = cells(row);
    return column < std::ssize(row_cells) ? rows_.text(row_cells[column]) : std::string_view{};
}

double Table::number(int row, int column) const {
    if (decimal_mark_ == '.') {
        if (const std::optional<double> value = parse_number(text(row, column))) {
            return *value;
        }
    }
    return number_in_any_locale(row, column);
}

double Table::number_in_any_locale(int row, int column) const {
    const NumberReadings readings(text(row, column));
    if (!readings.any()) {
        throw bad_cell(row, column, "a finite number");
    }
    if (readings.is_ambiguous() && !decimal_mark_) {
        throw bad_cell(
            row, column,
            "a number whose mark cannot be one for thousands: drop the mark, or add a decimal place");
    }
    return readings.is_ambiguous() ? *readings.with(*decimal_mark_) : *readings.any();
}

/// 7.000 is taken only as 7000, and only in a table with decimal commas.
std::int64_t Table::whole_number(int row, int column) const {
    const std::string_view cell = text(row, column);
    const NumberReadings readings(cell);
    const bool is_clear =
        !readings.is_ambiguous() || (decimal_mark_ && cell.find(*decimal_mark_) == std::string_view::npos);
    const std::optional<std::int64_t> whole =
        readings.any() && is_clear ? as_whole_number(number_in_any_locale(row, column)) : std::nullopt;
    if (!whole) {
        throw bad_cell(row, column,
                       is_clear ? "a whole number" : "a whole number, with no mark for thousands");
    }
    return *whole;
}

int Table::line(int row, int column) const {
    const auto row_cells = cells(row);
    return row_cells[std::min<std::size_t>(column, row_cells.size() - 1)].line;
}

InputError Table::bad_cell(int row, int column, std::string_view expected) const {
    const std::string_view cell = text(row, column);
    const std::string name = names_[column].empty() ? std::to_string(column + 1) : in_quotes(names_[column]);
    return {where(row, column), fmt::format("column {} {}; expected {}", name,
                                            cell.empty() ? "is empty" : "has " + in_quotes(cell), expected)};
}

} // namespace gridrisk
