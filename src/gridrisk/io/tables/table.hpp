#pragma once

#include "gridrisk/core/error.hpp"
#include "gridrisk/io/tables/column_spec.hpp"
#include "gridrisk/io/tables/delimited_text.hpp"
#include "gridrisk/io/tables/table_layout.hpp"

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace gridrisk {

/// Gathers the errors of a table's rows, so that one run lists them all.
class RowFaults {
public:
    /// Does nothing once there are very many.
    template <class Read>
    void attempt(const Read& read) {
        try {
            if (faults_.size() < most_counted) {
                read();
            }
        } catch (const InputError& error) {
            add(error);
        }
    }

    void add(const InputError& error);

    /// One `InputError`, at the place of the first, with a line for each of the first few.
    void throw_if_any() const;

private:
    static constexpr std::size_t most_counted = 1000;

    std::vector<InputError> faults_;
};

/// A user's table: named columns, and rows counted from 0 below the header. Blank rows, a row of units and
/// rows of totals are left out. Whatever cannot be read with certainty throws `InputError` with the cell's
/// line.
class Table {
public:
    static constexpr const char* any_column = "*"; ///< As an optional column: no others get a warning.
    static constexpr double largest_amount = 1e9;

    /// The table must have `columns`, may have `optional_columns`, and gets a warning for any others. With
    /// none given, it may have any.
    Table(TextFile file, const ColumnSpecs& columns, InputLog& log, const ColumnSpecs& optional_columns = {});

    const std::string& file() const { return file_; }
    int row_count() const { return static_cast<int>(body_.size()); }
    int column_count() const { return static_cast<int>(names_.size()); }
    /// As written; empty for a column without a name.
    const std::vector<std::string>& names() const { return names_; }
    /// A column that was asked for, by its own name; or any other by its header, whatever the case and
    /// spacing. `column_count()` if absent.
    int column(std::string_view name) const;
    bool has_column(std::string_view name) const { return column(name) < column_count(); }
    /// Throws `InputError` unless exactly one column has the name.
    int required_column(std::string_view name) const;
    /// The header, with what a row of units adds to it.
    const HeaderParts& header(int column) const { return columns_[column].header; }
    /// As the file gives it.
    std::optional<MeasureUnit> unit(int column) const { return header(column).unit; }
    /// Throws `InputError` if there are no rows, each of which would be a `thing`.
    void require_rows(std::string_view thing) const;

    /// Reads every row, and then throws one `InputError` with a line for each that `read` refused.
    void for_each_row(const std::function<void(int row)>& read) const;

    std::string_view text(int row, int column) const;
    std::string_view text(int row, std::string_view name) const { return text(row, column(name)); }
    /// Whether the column is absent, or the cell is empty or a placeholder such as `N/A` or -999.
    bool is_missing(int row, int column) const;
    bool has(int row, std::string_view name) const { return !is_missing(row, column(name)); }
    /// A finite number, with a decimal point or a decimal comma. A column that was asked for gives it in its
    /// own unit, and any other in that of its header.
    double number(int row, int column) const { return number_in(row, column, text(row, column)); }
    double number(int row, std::string_view name) const { return number(row, required_column(name)); }
    double number_or(int row, std::string_view name, double otherwise) const {
        return has(row, name) ? number(row, name) : otherwise;
    }
    /// The same for a part of the cell's text.
    double number_in(int row, int column, std::string_view part) const;
    std::optional<double> number_if_given(int row, int column) const;
    std::int64_t whole_number(int row, int column) const;
    std::int64_t whole_number(int row, std::string_view name) const {
        return whole_number(row, required_column(name));
    }
    /// A word for yes or no, or the number 1 or 0.
    bool flag(int row, int column) const;
    double number_within(int row, std::string_view name, double least, double most) const;
    double amount(int row, std::string_view name) const {
        return number_within(row, name, 0, largest_amount);
    }

    /// Row -1 is the header.
    int line(int row, int column = 0) const;
    SourceLine where(int row, int column = 0) const { return {file_, line(row, column)}; }
    /// The error for a cell that is not what was `expected`.
    InputError bad_cell(int row, int column, std::string_view expected) const;
    InputError bad_cell(int row, std::string_view name, std::string_view expected) const;

private:
    struct ColumnFacts {
        HeaderParts header;
        bool is_asked_for = false;
        std::optional<MeasureUnit> given = {}; ///< Of its plain numbers, if they need converting.
        std::optional<MeasureUnit> wanted = {};
        double placeholders_above = largest_amount; ///< A number of all nines above this is no value.
    };

    Table(TextFile& file, TableLayout layout);

    std::span<const DelimitedText::Cell> cells(int row) const {
        return rows_.row(row < 0 ? header_row_ : body_[row]);
    }
    void check_row_widths() const;
    void bind_columns(const std::vector<std::string>& headers, const ColumnSpecs& specs, InputLog& log);
    void choose_decimal_mark(bool takes_any_column, InputLog& log);
    void check_cells(InputLog& log);
    /// The cell's number as it is written, if it has one in either custom.
    std::optional<double> written_number(int row, int column) const;
    bool is_placeholder(double written, int column) const;

    std::string file_;
    DelimitedText rows_;
    int header_row_;
    std::vector<int> body_; ///< Among `rows_`.
    std::vector<std::string> names_;
    std::vector<ColumnFacts> columns_;
    std::map<std::string, int, std::less<>> column_of_name_; ///< Folded.
    /// What the table's other numbers show to be its decimal mark, for those like 1,250 that do not show it.
    std::optional<char> decimal_mark_;
};

/// One row of a table, read by column name. A column that the table lacks reads as blank, and so does a
/// placeholder.
class NamedRow {
public:
    /// The table must outlive this.
    NamedRow(const Table& table, int row) : table_(table), row_(row) {}

    bool is_blank(std::string_view column) const { return !table_.has(row_, column); }
    std::string_view text(std::string_view column) const { return table_.text(row_, column); }
    /// Text that may not be blank.
    std::string name(std::string_view column) const;

    /// From `least` to `most`, both included.
    double number(std::string_view column, double least, double most) const {
        return table_.number_within(row_, column, least, most);
    }
    int whole_number(std::string_view column, int least, int most) const;
    /// Leaves `value` as it is if the cell is blank.
    void read_if_given(std::string_view column, double& value, double least, double most) const;
    /// The position of the cell's text among `words`, whatever its case and spacing.
    std::size_t choice(std::string_view column, std::span<const std::string> words) const;

    InputError bad_cell(std::string_view column, std::string_view expected) const {
        return table_.bad_cell(row_, column, expected);
    }

private:
    const Table& table_;
    int row_;
};

} // namespace gridrisk
