#pragma once

// What one cell says: a number in either custom of marks, perhaps with a unit; yes or no; or nothing.

#include "gridrisk/io/tables/units.hpp"

#include <optional>
#include <string_view>

namespace gridrisk {

/// What a cell comes to in each of the two customs. Thousands may be set apart by the other mark, by a blank
/// or by an apostrophe.
struct NumberReadings {
    std::optional<double> with_decimal_point;
    std::optional<double> with_decimal_comma;

    explicit NumberReadings(std::string_view text);

    /// As 1,250 and 12.500 are.
    bool is_ambiguous() const {
        return with_decimal_point && with_decimal_comma && *with_decimal_point != *with_decimal_comma;
    }
    std::optional<double> any() const { return with_decimal_point ? with_decimal_point : with_decimal_comma; }
    std::optional<double> with(char decimal_mark) const {
        return decimal_mark == '.' ? with_decimal_point : with_decimal_comma;
    }
};

/// What people and programs write for no value: nothing, `N/A`, `#N/A`, `-`, `NaN`, `null` and the like.
bool is_placeholder_word(std::string_view cell);

/// -999, -9999 and so on, also as -999.9.
bool is_negative_placeholder(double value);
/// 9999, 99999 and so on. These may also be meant.
bool is_all_nines(double value);

/// A cell such as `$5,000`, `($1.2M)`, `3 days` or `12%`, taken apart.
struct CellAmount {
    std::string number; ///< With its sign and marks.
    std::optional<MeasureUnit> unit;
};

/// A cell that has no known unit is all `number`.
CellAmount split_amount(std::string_view cell);
/// Its number, in either custom of marks and whatever its unit.
std::optional<double> any_amount(std::string_view cell);

/// `yes`, `y`, `true` or `on`, and their opposites, in any case.
std::optional<bool> parse_yes_no(std::string_view cell);

} // namespace gridrisk
