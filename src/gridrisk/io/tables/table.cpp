#include "gridrisk/io/tables/table.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/workbook.hpp"
#include "gridrisk/io/tables/cell_values.hpp"
#include "gridrisk/io/tables/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {

void RowFaults::add(const InputError& error) {
    if (std::ranges::count(faults_, std::string_view(error.what()), &InputError::what) == 0) {
        faults_.push_back(error);
    }
}

void RowFaults::throw_if_any() const {
    constexpr std::size_t most_shown = 20;
    if (faults_.empty()) {
        return;
    }
    std::string message = faults_.front().cause();
    for (std::size_t at = 1; at < std::min(faults_.size(), most_shown); ++at) {
        message.append("\n  ").append(faults_[at].what());
    }
    if (faults_.size() > most_shown) {
        message += fmt::format("\n  and {}{}", faults_.size() == most_counted ? "at least " : "",
                               counted(faults_.size() - most_shown, "more row"));
    }
    throw InputError(faults_.front().where(), message);
}

Table::Table(TextFile& file, TableLayout layout)
    : file_(std::move(file.name)), rows_(std::move(file.text), layout.separator),
      header_row_(layout.header_row) {}

Table::Table(TextFile file, const ColumnSpecs& columns, InputLog& log, const ColumnSpecs& optional_columns)
    : Table(file, find_table_layout(file, columns)) {
    if (header_row_ >= rows_.row_count()) {
        throw InputError({file_}, "a quoted cell swallows the header; check the quotes");
    }
    for (const DelimitedText::Cell& cell : cells(-1)) {
        names_.emplace_back(rows_.text(cell));
    }
    if (header_row_ > 0) {
        log.warn(where(-1), "this line was taken as the header, and the text above it as a title");
    }
    ColumnSpecs specs = columns;
    for (const ColumnSpec& spec : optional_columns) {
        if (std::ranges::count(specs, spec.name, &ColumnSpec::name) == 0) {
            specs.push_back(spec);
        }
    }
    TableBody body = find_table_body(rows_, header_row_, file_, log);
    body_ = std::move(body.rows);
    check_row_widths();
    bind_columns(body.headers, specs, log);
    for (const ColumnSpec& spec : columns) {
        if (!has_column(spec.name)) {
            required_column(spec.name);
        }
    }
    choose_decimal_mark(specs.empty() || std::ranges::count(specs, any_column, &ColumnSpec::name) > 0, log);
    check_cells(log);
}

void Table::check_row_widths() const {
    for_each_row([&](int row) {
        if (cells(row).size() > names_.size()) {
            throw InputError(where(row),
                             fmt::format("the row has {}, but the header on line {} has {}{}",
                                         counted(cells(row).size(), "cell"), line(-1), names_.size(),
                                         rows_.separator() == ','
                                             ? "; decimal commas need quotes, or semicolons between cells"
                                             : ""));
        }
    });
}

void Table::bind_columns(const std::vector<std::string>& headers, const ColumnSpecs& specs, InputLog& log) {
    for (const std::string& header : headers) {
        columns_.push_back({split_header(header)});
    }
    const std::vector<ColumnMatch> matches = match_columns(headers, specs);
    for (std::size_t spec = 0; spec < specs.size(); ++spec) {
        const ColumnMatch& match = matches[spec];
        if (!match.doubt.empty()) {
            throw InputError(where(-1), match.doubt);
        }
        if (match.column >= 0) {
            column_of_name_.emplace(folded(specs[spec].name), match.column);
            ColumnFacts& facts = columns_[match.column];
            facts.is_asked_for = true;
            facts.wanted = match.wanted;
            if (const auto& unit = facts.header.unit; unit && in_wanted_unit(1, *unit, facts.wanted)) {
                facts.given = unit;
            }
        }
    }
    std::vector<std::string> unused;
    for (int at = 0; at < column_count(); ++at) {
        const std::string name = folded(names_[at]);
        column_of_name_.emplace(name, at);
        if (!columns_[at].is_asked_for) {
            columns_[at].wanted = unit(at);
            if (!name.empty()) {
                unused.push_back(in_quotes(names_[at]));
            }
        }
    }
    if (!unused.empty() && !specs.empty() && std::ranges::count(specs, any_column, &ColumnSpec::name) == 0) {
        log.warn(where(-1), fmt::format("{} not used: {}", counted(unused.size(), "column is", "columns are"),
                                        listed(unused)));
    }
}

/// Looks for formulas without values, and for placeholders that look like numbers. A price may well be 9999,
/// and so may an id.
void Table::check_cells(InputLog& log) {
    constexpr double plainly_more = 10;
    for (int at = 0; at < column_count(); ++at) {
        ColumnFacts& facts = columns_[at];
        if (!facts.is_asked_for) {
            continue;
        }
        double largest = 0;
        for_each_row([&](int row) {
            if (text(row, at).starts_with(uncalculated_formula)) {
                throw bad_cell(row, at,
                               "a value; open the workbook in a spreadsheet program and save it again");
            }
            const double size = std::abs(written_number(row, at).value_or(0));
            largest = is_all_nines(size) ? largest : std::max(largest, size);
        });
        if (facts.wanted && facts.wanted->quantity != "money" && facts.wanted->quantity != "/energy") {
            facts.placeholders_above = plainly_more * largest;
        }
        std::vector<std::string> lines;
        for (int row = 0; row < row_count(); ++row) {
            if (const auto value = written_number(row, at); value && is_placeholder(*value, at)) {
                lines.push_back(fmt::format("{} on line {}", *value, line(row, at)));
            }
        }
        if (!lines.empty()) {
            log.warn({file_}, fmt::format("in column {}, taken to stand for no value: {}",
                                          in_quotes(names_[at]), listed(lines)));
        }
    }
}

int Table::column(std::string_view name) const {
    const auto found = column_of_name_.find(folded(name));
    return found == column_of_name_.end() ? column_count() : found->second;
}

int Table::required_column(std::string_view name) const {
    const int at = column(name);
    if (at == column_count() ||
        (!columns_[at].is_asked_for && std::ranges::count(names_, folded(name), folded) > 1)) {
        throw InputError(where(-1), fmt::format("the header {} {}; expected one such column",
                                                at == column_count() ? "lacks" : "repeats", in_quotes(name)));
    }
    return at;
}

void Table::require_rows(std::string_view thing) const {
    if (row_count() == 0) {
        throw InputError(
            where(-1), fmt::format("there is nothing below the header; expected one row for each {}", thing));
    }
}

void Table::for_each_row(const std::function<void(int)>& read) const {
    RowFaults faults;
    for (int row = 0; row < row_count(); ++row) {
        faults.attempt([&] { read(row); });
    }
    faults.throw_if_any();
}

std::string_view Table::text(int row, int column) const {
    const auto row_cells = cells(row);
    return column < std::ssize(row_cells) ? rows_.text(row_cells[column]) : std::string_view{};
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

InputError Table::bad_cell(int row, std::string_view name, std::string_view expected) const {
    if (has_column(name)) {
        return bad_cell(row, column(name), expected);
    }
    return {where(row), fmt::format("there is no column {}; expected {}", in_quotes(name), expected)};
}

std::string NamedRow::name(std::string_view column) const {
    if (folded(text(column)).empty()) {
        throw bad_cell(column, "a name");
    }
    return std::string(text(column));
}

int NamedRow::whole_number(std::string_view column, int least, int most) const {
    const std::int64_t value = table_.whole_number(row_, column);
    if (value < least || value > most) {
        throw bad_cell(column, fmt::format("a whole number from {} to {}", least, most));
    }
    return static_cast<int>(value);
}

void NamedRow::read_if_given(std::string_view column, double& value, double least, double most) const {
    if (!is_blank(column)) {
        value = number(column, least, most);
    }
}

std::size_t NamedRow::choice(std::string_view column, std::span<const std::string> words) const {
    const auto found = std::ranges::find(words, folded(text(column)), folded);
    if (found == words.end()) {
        throw bad_cell(column, "one of " + listed(gridrisk::column(words, in_quotes), words.size()));
    }
    return found - words.begin();
}

} // namespace gridrisk
