#pragma once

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

} // namespace gridrisk
