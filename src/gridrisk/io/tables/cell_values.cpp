#include "gridrisk/io/tables/cell_values.hpp"

#include "gridrisk/core/text.hpp"

#include <algorithm>
#include <array>
#include <cmath>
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

bool is_placeholder_word(std::string_view cell) {
    constexpr std::size_t longest = 16;
    constexpr std::array<std::string_view, 18> words{
        "",  "n/a", "#n/a",    "na",      "n/e",    "nan",          "null", "\\n", "<na>",
        "?", "tbd", "unknown", "missing", "nodata", "notavailable", "–",    "—",   "nat"};
    if (cell.size() > longest || (!cell.empty() && cell.back() >= '0' && cell.back() <= '9')) {
        return false;
    }
    return std::ranges::count(words, folded(cell)) > 0;
}

bool is_all_nines(double value) {
    constexpr std::array nines{9999.0,  1e5 - 1,  1e6 - 1,  1e7 - 1, 1e8 - 1,
                               1e9 - 1, 1e10 - 1, 1e11 - 1, 1e12 - 1};
    return value >= nines.front() && std::ranges::count(nines, std::trunc(value)) > 0;
}

bool is_negative_placeholder(double value) {
    return value == -999 || value == -999.9 || value == -999.99 || is_all_nines(-value);
}

CellAmount split_amount(std::string_view cell) {
    constexpr std::string_view digits = "0123456789";
    constexpr std::size_t longest = 64;
    const std::size_t first = cell.find_first_of(digits);
    if (cell.size() > longest || (first == 0 && cell.find_last_of(digits) + 1 == cell.size())) {
        return {std::string(cell), {}};
    }
    if (first == std::string_view::npos) { // Accountants write `$ -` for 0.
        const std::optional<MeasureUnit> unit =
            cell.find('-') < cell.size() ? parse_unit(cell) : std::nullopt;
        return unit && unit->quantity == "money" ? CellAmount{"0", unit} : CellAmount{std::string(cell), {}};
    }
    const std::size_t start = first > 0 && cell[first - 1] == '.' ? first - 1 : first;
    const std::size_t end = cell.find_last_of(digits) + 1;
    const std::string_view before = cell.substr(0, start);
    const std::string_view after = cell.substr(end);
    // Folding drops the sign and the accountants' brackets, which both mean a negative amount.
    const std::optional<MeasureUnit> unit = parse_unit(std::string(before).append(after));
    if (!unit || (!folded(before).empty() && unit->quantity != "money" && !unit->quantity.starts_with('/'))) {
        return {std::string(cell), {}};
    }
    const bool is_negative = before.find_first_of("-(") != std::string_view::npos;
    return {std::string(is_negative ? "-" : "").append(cell.substr(start, end - start)), unit};
}

std::optional<double> any_amount(std::string_view cell) {
    return NumberReadings(split_amount(cell).number).any();
}

std::optional<bool> parse_yes_no(std::string_view cell) {
    const std::string word = folded(cell);
    for (const auto& [yes, no] : {std::pair{"yes", "no"}, {"y", "n"}, {"true", "false"}, {"on", "off"}}) {
        if (word == yes || word == no) {
            return word == yes;
        }
    }
    return std::nullopt;
}

} // namespace gridrisk
