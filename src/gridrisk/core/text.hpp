#pragma once

#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace gridrisk {

/// The length of the longest prefix that is valid UTF-8.
std::size_t valid_utf8_length(std::string_view text);

/// One line that is safe to print: control characters (line ends too), marks that turn the direction of
/// writing and invalid UTF-8 become `\xNN`. Applying it twice changes nothing more.
std::string printable(std::string_view text);

/// A user's value for a message: printable, in quotes, and cut short if long.
std::string in_quotes(std::string_view text);

/// Without the blanks at either end, no-break spaces among them.
std::string_view trimmed(std::string_view text);

/// What is left of a name when case and spacing do not count: `Repair hours` and `repair_hours` agree.
/// Digits that were apart stay apart, so `unit_1_11` is not `unit_11_1`.
std::string folded(std::string_view name);

/// The known word that `word` most likely stands for, or nothing if none is close.
std::string nearest_word(std::string_view word, std::span<const std::string> known);

/// `; did you mean "x"?`, to end a message, or nothing.
std::string suggestion(std::string_view word, std::span<const std::string> known);

/// `1 bus` or `3 buses`. The plural is the singular with an s unless given.
std::string counted(std::size_t count, std::string_view singular, std::string_view plural = {});

/// `a, b and c`, or `a, b and 7 more` past the limit.
std::string listed(std::span<const std::string> items, std::size_t limit = 5);

/// The value of `text` if all of it is one finite number with a decimal point, whatever the locale.
inline std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) {
        return std::nullopt;
    }
    return value;
}

/// `value` if it is whole, and small enough for a double to tell it from its neighbours.
inline std::optional<std::int64_t> as_whole_number(double value) {
    if (std::abs(value) < 0x1p53 && value == std::trunc(value)) {
        return static_cast<std::int64_t>(value);
    }
    return std::nullopt;
}

} // namespace gridrisk
