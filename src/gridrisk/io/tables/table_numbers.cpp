// The numbers in a table's cells.

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/tables/cell_values.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// What a table's numbers show of one of the two marks.
struct MarkUse {
    bool is_decimal = false;
    bool is_for_thousands = false;           ///< As in 1,000,000 or 3,400.5.
    std::optional<std::pair<int, int>> open; ///< The row and column of a number such as 1,250.
    bool is_among_whole_numbers = false;     ///< That number, or another like it.
    bool is_in_money = false;
};

struct MarkUses {
    MarkUse point;
    MarkUse comma;
    bool has_whole_numbers = false;

    MarkUse& of(char mark) { return mark == '.' ? point : comma; }

    void read_column(const Table& table, int column) {
        // 1,024 is nearer to these than 1.024 is.
        constexpr std::string_view least_telling = "30";
        bool has_large_whole = false;
        std::string open_marks;
        for (int row = 0; row < table.row_count(); ++row) {
            const std::string_view cell = table.text(row, column);
            const std::size_t mark = cell.find_first_of(".,");
            if (mark == std::string_view::npos) {
                if (!has_large_whole && !cell.empty() &&
                    cell.find_first_not_of("0123456789") == std::string_view::npos) {
                    has_whole_numbers = true;
                    has_large_whole =
                        std::pair(cell.size(), cell) >= std::pair(least_telling.size(), least_telling);
                }
            } else if ((mark != cell.find_last_of(".,") || !of(cell[mark]).is_decimal) &&
                       read_cell(cell, cell[mark], {row, column}) &&
                       open_marks.find(cell[mark]) == std::string::npos) {
                open_marks += cell[mark];
            }
        }
        for (const char mark : open_marks) {
            of(mark).is_among_whole_numbers = of(mark).is_among_whole_numbers || has_large_whole;
        }
    }

    /// Returns whether the cell leaves its mark open.
    bool read_cell(std::string_view cell, char mark, std::pair<int, int> place) {
        const CellAmount amount = split_amount(cell);
        const NumberReadings readings(amount.number);
        MarkUse& use = of(mark);
        if (readings.is_ambiguous()) {
            use.open = use.open.value_or(place);
            use.is_in_money = use.is_in_money || amount.unit == parse_unit("$");
        } else if (readings.any()) {
            const char decimal_mark = readings.with_decimal_point ? '.' : ',';
            of(decimal_mark).is_decimal = true;
            use.is_for_thousands = use.is_for_thousands || mark != decimal_mark;
        }
        return readings.is_ambiguous();
    }
};

/// For a table in which no number has decimals for certain. Semicolons come from locales with decimal
/// commas, and commas between cells from those with points.
std::optional<char> likely_mark(const MarkUses& uses, char separator) {
    const auto is_grouping = [](const MarkUse& use) { return use.is_among_whole_numbers || use.is_in_money; };
    if (separator == ';') {
        return uses.point.open && uses.comma.open ? std::nullopt
               : is_grouping(uses.point)          ? std::optional(',')
               : is_grouping(uses.comma)          ? std::optional('.')
                                                  : std::nullopt;
    }
    const bool has_points =
        !uses.comma.open || is_grouping(uses.comma) || (separator == ',' && uses.has_whole_numbers);
    return has_points ? std::optional('.') : std::nullopt;
}

/// The decimal mark that the numbers in `columns` show, or none if they show both or leave it open. Warns
/// where only the other numbers show that the mark in 1,250 is one for thousands.
std::optional<char> find_decimal_mark(const Table& table, std::span<const int> columns, char separator,
                                      InputLog& log) {
    MarkUses uses;
    for (const int column : columns) {
        uses.read_column(table, column);
    }
    if (uses.point.is_decimal && uses.comma.is_decimal) {
        return std::nullopt;
    }
    const bool is_shown = uses.point.is_decimal || uses.comma.is_decimal;
    const std::optional<char> mark =
        is_shown ? (uses.point.is_decimal ? '.' : ',') : likely_mark(uses, separator);
    if (const MarkUse& other = uses.of(mark == '.' ? ',' : '.');
        mark && other.open && !other.is_for_thousands && !other.is_in_money) {
        const auto [row, column] = *other.open;
        const std::string_view cell = table.text(row, column);
        log.warn(table.where(row, column),
                 fmt::format("{} is read as {}, because other numbers {}", in_quotes(cell),
                             *NumberReadings(split_amount(cell).number).with(*mark),
                             !is_shown     ? "are whole"
                             : mark == '.' ? "have decimal points"
                                           : "have decimal commas"));
    }
    return mark;
}

/// `36:30` is 36.5 hours.
std::optional<double> elapsed_hours(std::string_view text) {
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos || text.size() < colon + 3 ||
        (text.size() > colon + 3 && text.substr(colon + 3) != ":00")) {
        return std::nullopt;
    }
    const std::optional<double> hours = parse_number(text.substr(0, colon));
    const std::optional<double> minutes = parse_number(text.substr(colon + 1, 2));
    return hours && minutes && *hours >= 0 && *minutes >= 0 && *minutes < 60
               ? std::optional(*hours + *minutes / 60)
               : std::nullopt;
}

} // namespace

std::optional<double> Table::written_number(int row, int column) const {
    const std::string_view cell = text(row, column);
    if (const std::optional<double> value = decimal_mark_ == '.' ? parse_number(cell) : std::nullopt) {
        return value;
    }
    const NumberReadings readings(cell);
    return readings.is_ambiguous() && decimal_mark_ ? readings.with(*decimal_mark_) : readings.any();
}

bool Table::is_placeholder(double written, int column) const {
    return is_negative_placeholder(written) ||
           (written > columns_[column].placeholders_above && is_all_nines(written));
}

bool Table::is_missing(int row, int column) const {
    const std::string_view cell = text(row, column);
    // Every number that stands for no value has two nines in a row, and few others need be parsed.
    if (std::ranges::search_n(cell, 2, '9').empty()) {
        return is_placeholder_word(cell);
    }
    const std::optional<double> value = written_number(row, column);
    return value && is_placeholder(*value, column);
}

double Table::number_in(int row, int column, std::string_view part) const {
    const ColumnFacts& facts = columns_.at(column);
    std::optional<double> value = decimal_mark_ == '.' ? parse_number(part) : std::nullopt;
    std::optional<MeasureUnit> own_unit;
    if (!value) {
        CellAmount amount = split_amount(part);
        const NumberReadings readings(amount.number);
        if (readings.is_ambiguous() && !decimal_mark_) {
            throw bad_cell(
                row, column,
                "a number whose mark cannot be one for thousands: drop the mark, or add a decimal place");
        }
        value = readings.is_ambiguous() ? readings.with(*decimal_mark_) : readings.any();
        // Under `Cost (k$)`, or a price for each MWh, a currency's sign is only the cell's format.
        const std::optional<MeasureUnit>& unit = facts.given ? facts.given : facts.wanted;
        const bool is_format = amount.unit && unit && amount.unit == parse_unit("$") &&
                               (unit->quantity == "money" || unit->quantity.starts_with('/'));
        own_unit = is_format ? std::nullopt : std::move(amount.unit);
    }
    if (!value && facts.wanted == parse_unit("hours")) {
        value = elapsed_hours(part);
        own_unit = facts.wanted;
    }
    if (!value) {
        throw bad_cell(row, column, "a finite number");
    }
    if (is_placeholder(*value, column)) {
        throw bad_cell(row, column, "a number, and that one stands for none");
    }
    if (const std::optional<MeasureUnit>& unit = own_unit ? own_unit : facts.given) {
        value = in_wanted_unit(*value, *unit, facts.wanted);
    }
    if (!value || !std::isfinite(*value)) {
        throw bad_cell(row, column,
                       value          ? "a finite number"
                       : facts.wanted ? "a unit of " + facts.wanted->quantity + ", or none"
                                      : "a number with no unit");
    }
    return *value;
}

std::optional<double> Table::number_if_given(int row, int column) const {
    return is_missing(row, column) ? std::nullopt : std::optional(number(row, column));
}

/// 7.000 is taken only as 7000, and only in a table with decimal commas.
std::int64_t Table::whole_number(int row, int column) const {
    const std::string_view cell = text(row, column);
    const NumberReadings readings(split_amount(cell).number);
    const bool is_clear =
        !readings.is_ambiguous() || (decimal_mark_ && cell.find(*decimal_mark_) == std::string_view::npos);
    const bool is_number = readings.any() || elapsed_hours(cell);
    const std::optional<std::int64_t> whole =
        is_number && is_clear ? as_whole_number(number(row, column)) : std::nullopt;
    if (!whole) {
        throw bad_cell(row, column,
                       is_clear ? "a whole number" : "a whole number, with no mark for thousands");
    }
    return *whole;
}

double Table::number_within(int row, std::string_view name, double least, double most) const {
    const int at = required_column(name);
    if (!is_placeholder_word(text(row, at))) {
        if (const double value = number(row, at); value >= least && value <= most) {
            return value;
        }
    }
    throw bad_cell(row, at, fmt::format("a number from {} to {}", least, most));
}

void Table::choose_decimal_mark(bool takes_any_column, InputLog& log) {
    // Between commas, a column that is not used has no say in what the others' marks mean.
    std::vector<int> used;
    for (int at = 0; at < column_count(); ++at) {
        if (takes_any_column || rows_.separator() != ',' || columns_[at].is_asked_for) {
            used.push_back(at);
        }
    }
    decimal_mark_ = rows_.separator() == ',' && !rows_.has_quotes()
                        ? '.'
                        : find_decimal_mark(*this, used, rows_.separator(), log);
}

bool Table::flag(int row, int column) const {
    const std::string_view cell = text(row, column);
    if (cell == "1" || cell == "0") {
        return cell == "1";
    }
    if (const std::optional<bool> word = parse_yes_no(cell)) {
        return *word;
    }
    const std::optional<double> value = written_number(row, column);
    if (value != 0.0 && value != 1.0) {
        throw bad_cell(row, column, "yes or no, or 1 or 0");
    }
    return value == 1.0;
}

} // namespace gridrisk
