#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gridrisk {

/// A value in this unit is `value * scale + offset` in the base unit of its quantity.
struct MeasureUnit {
    std::string
        quantity; ///< Such as "power", "duration" or "power/duration". A price of energy is "/energy".
    double scale = 1;
    double offset = 0; ///< Only degrees Celsius and Fahrenheit have one.

    bool operator==(const MeasureUnit&) const = default;
};

/// `kW`, `°F`, `ppm`, `k$`, `days`, `%`, `$/MWh` or `per year`, whatever the case and spacing. Every currency
/// is the study's own.
std::optional<MeasureUnit> parse_unit(std::string_view text);

/// None if the quantities differ. A value that is wanted in kelvin is a difference of temperatures.
std::optional<double> converted(double value, const MeasureUnit& from, const MeasureUnit& to);

/// A column's header, taken apart.
struct HeaderParts {
    std::string name; ///< Without the unit. Empty for a header that is only a unit.
    std::optional<MeasureUnit> unit;
    std::string unit_text;
    bool is_bracketed = false; ///< Else the unit is a word of the header, and might be part of a name.
};

/// Finds the unit in `Load [MW] - North`, `Repair time (days)`, `T1_kW`, `Load in MW` or `MW Load`.
HeaderParts split_header(std::string_view header);

/// The words of a header, folded.
std::vector<std::string> header_words(std::string_view header);

} // namespace gridrisk
