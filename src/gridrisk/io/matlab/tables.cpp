#include "gridrisk/io/matlab/expressions.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk::matlab {

/// Rows may differ in length, so that whoever reads the table can name the one that is wrong.
Value Expressions::table(char closing) {
    const SourceLine opening = scanner_.where();
    Value table;
    while (true) {
        scanner_.skip_blanks();
        if (scanner_.take(closing)) {
            return table;
        }
        if (scanner_.peek() == '\0') {
            throw InputError(
                opening,
                fmt::format("{} is never closed; expected {} before the end of the file", subject_, closing));
        }
        if (!scanner_.take('\n') && !scanner_.take(';')) {
            add_row(table, closing);
        }
    }
}

void Expressions::add_row(Value& table, char closing) {
    const auto at_row_end = [&] {
        const char next = scanner_.peek();
        return next == '\n' || next == ';' || next == closing || next == '\0';
    };
    const std::size_t rows_before = table.rows.size();
    Value::Row row{table.numbers.size(), 0, scanner_.line()};
    const char* const start = scanner_.position();
    const char* end = start;
    bool bare_commas = false;
    bool bare_blanks = false;
    while (!at_row_end()) {
        if (const std::optional<double> number = scanner_.lone_cell()) {
            matrices_.spend(1);
            table.numbers.push_back(*number);
        } else {
            Value cells = range(Place::within_brackets);
            const Scanner after = scanner_;
            scanner_.skip_blanks();
            const bool alone = end == start && at_row_end();
            scanner_ = after;
            add_cells(table, std::move(cells), alone);
        }
        end = scanner_.position();
        const bool blank = scanner_.skip_blanks();
        if (scanner_.take(',')) {
            const bool blank_after = scanner_.skip_blanks();
            bare_commas = bare_commas || (!blank && !blank_after && !at_row_end());
        } else if (!at_row_end()) {
            if (!blank) {
                throw scanner_.unexpected("a blank or a comma between values");
            }
            bare_blanks = true;
        }
    }
    if (bare_commas && bare_blanks &&
        std::string_view(start, end).find_first_of(".'\"") == std::string::npos) {
        throw InputError({scanner_.where().file, row.line},
                         "the row seems to have decimal commas, which MATLAB reads as separators; expected "
                         "decimal points");
    }
    row.size = static_cast<int>(table.numbers.size() - row.first);
    if (row.size > 0 && table.rows.size() == rows_before) {
        matrices_.spend(2);
        table.rows.push_back(row);
    }
}

/// Several rows can join a table only below one another, as in `[mpc.gen; 7 0 0 ...]`.
void Expressions::add_cells(Value& table, Value cells, bool alone) {
    const std::size_t first = table.numbers.size();
    if (cells.rows.size() > 1) {
        if (!alone) {
            throw matrices_.error("a matrix stands beside other values; expected it alone in its row");
        }
        for (const Value::Row& row : cells.rows) {
            table.rows.push_back({first + row.first, row.size, row.line});
        }
    }
    if (!cells.strings.empty()) {
        matrices_.spend((first - table.strings.size()) * values_per_string);
        table.strings.resize(first);
        std::ranges::move(cells.strings, std::back_inserter(table.strings));
    }
    table.numbers.insert(table.numbers.end(), cells.numbers.begin(), cells.numbers.end());
}

} // namespace gridrisk::matlab
