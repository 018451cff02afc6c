#include "gridrisk/io/number_marks.hpp"

#include "gridrisk/core/number.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace gridrisk {
namespace {

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

std::string_view thousands_mark_at(std::string_view text, char decimal_mark) {
    const std::array<std::string_view, 7> marks{
        decimal_mark == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};
    const auto* const mark =
        std::ranges::find_if(marks, [&](std::string_view each) { return text.starts_with(each); });
    return mark == marks.end() ? std::string_view() : *mark;
}

/// Groups have three digits. In India those before the last have two, as in 12,34,567.
bool take_groups(std::string_view& text, std::string_view mark, std::string& plain) {
    std::size_t size = 0;
    while (text.starts_with(mark)) {
        text.remove_prefix(mark.size());
        const std::string_view group = take_digits(text);
        if (group.size() != 3 && (group.size() != 2 || mark != "," || size == 3)) {
            return false;
        }
        size = group.size();
        plain += group;
    }
    return size == 3 && text.find_first_of("eE") == std::string_view::npos;
}

std::optional<double> parse_with(std::string_view text, char decimal_mark) {
    constexpr std::string_view minus_sign = "\u2212";
    std::string plain;
    if (text.starts_with(minus_sign) || text.starts_with('-') || text.starts_with('+')) {
        plain = text.starts_with('+') ? "+" : "-";
        text.remove_prefix(text.starts_with(minus_sign) ? minus_sign.size() : 1);
    }
    const std::string_view leading = take_digits(text);
    plain += leading;
    if (const std::string_view mark = thousands_mark_at(text, decimal_mark); !mark.empty()) {
        if (leading.empty() || leading.size() > 3 || leading.front() == '0' ||
            !take_groups(text, mark, plain)) {
            return std::nullopt;
        }
    }
    if (text.starts_with(decimal_mark)) {
        plain += '.';
        text.remove_prefix(1);
    }
    return text.find_first_of(".,") == std::string_view::npos ? parse_number(plain.append(text))
                                                              : std::nullopt;
}

} // namespace

NumberReadings::NumberReadings(std::string_view text)
    : with_decimal_point(parse_with(text, '.')), with_decimal_comma(parse_with(text, ',')) {}

} // namespace gridrisk
