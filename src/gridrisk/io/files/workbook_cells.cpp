#include "gridrisk/io/files/workbook_cells.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/text_encoding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <string_view>
#include <utility>

namespace gridrisk::workbook {
namespace {

/// The shortest digits that give the number, and a fourth decimal where three could be taken for thousands.
std::string plain_text(double number) {
    std::string text = fmt::format("{}", number);
    if (const std::size_t point = text.find('.'); point != std::string::npos && point + 4 == text.size()) {
        text += '0';
    }
    return text;
}

std::vector<std::string_view> cells_of(std::string_view line) {
    std::vector<std::string_view> cells;
    for (std::size_t at = 0; at < line.size(); at += cells.back().size() + 1) {
        cells.push_back(line.substr(at, line.find('\t', at) - at));
    }
    return cells;
}

} // namespace

NumberKind kind_of_format(int number) {
    if (number == 46) {
        return NumberKind::elapsed;
    }
    if ((number >= 18 && number <= 21) || number == 32 || number == 33 || (number >= 45 && number <= 47)) {
        return NumberKind::time;
    }
    if ((number >= 14 && number <= 17) || (number >= 27 && number <= 36) || (number >= 50 && number <= 58)) {
        return NumberKind::date;
    }
    return number == 22 ? NumberKind::date_and_time : NumberKind::plain;
}

/// Letters in quotes, after an escape, or in brackets are not part of the pattern.
NumberKind kind_of_format(std::string_view code) {
    if (std::ranges::any_of(std::array{"[h]", "[hh]", "[H]", "[HH]"},
                            [&](const char* hours) { return code.find(hours) != std::string_view::npos; })) {
        return NumberKind::elapsed;
    }
    std::string pattern;
    for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
        if (code[at] == '"' || code[at] == '[') {
            at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
        } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
            ++at;
        } else {
            pattern += code[at];
        }
    }
    const auto has = [&](const char* letters) { return pattern.find_first_of(letters) != std::string::npos; };
    if (has("hHsS")) {
        return has("dDyY") ? NumberKind::date_and_time : NumberKind::time;
    }
    return has("dDyYmM") ? NumberKind::date : NumberKind::plain;
}

std::string number_text(std::string_view stored, NumberKind kind, bool counts_from_1904) {
    constexpr double last_day = 2958465; // 9999-12-31.
    const std::optional<double> number = parse_number(stored);
    if (!number || kind == NumberKind::plain || *number < 0 || *number > last_day) {
        return number ? plain_text(*number) : cell_text(stored);
    }
    const std::int64_t seconds = std::llround(*number * seconds_per_day);
    if (seconds < seconds_per_day || kind == NumberKind::elapsed ||
        (kind == NumberKind::time && seconds < 2 * seconds_per_day)) {
        return clock_text(seconds);
    }
    // Excel counts a 29 February 1900, as day 60.
    const std::int64_t epoch =
        counts_from_1904 ? midnight_of(std::chrono::year(1904) / 1 / 1)
                         : spreadsheet_epoch + (seconds < 60 * seconds_per_day ? seconds_per_day : 0);
    const std::int64_t clock = seconds % seconds_per_day;
    return date_text(epoch + seconds - clock) +
           (clock == 0 && kind == NumberKind::date ? "" : ' ' + clock_text(clock));
}

/// `_x000D_` is how a workbook stores a character that XML cannot.
std::string cell_text(std::string_view stored) {
    constexpr std::size_t escape_size = 7;
    std::string text;
    for (std::size_t at = 0; at < stored.size(); ++at) {
        const std::string_view escape = stored.substr(at, escape_size);
        std::uint32_t code = 0;
        if (escape.size() == escape_size && escape.starts_with("_x") && escape.ends_with('_') &&
            std::from_chars(&escape[2], &escape.back(), code, 16).ptr == &escape.back()) {
            const std::string unit{static_cast<char>(code >> 8U), static_cast<char>(code)};
            text += code < ' ' ? " " : convert_text(unit, "UTF-16BE").text;
            at += escape_size - 1;
        } else {
            text += stored[at] == '\n' || stored[at] == '\r' || stored[at] == '\t' ? ' ' : stored[at];
        }
    }
    if (text.find_first_of("\",;") == std::string::npos) {
        return text;
    }
    std::string quoted = "\"";
    for (const char letter : text) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return quoted + '"';
}

bool fill_merged_rows(std::string& text, std::vector<MergedRows> merged, std::size_t most_bytes) {
    std::erase_if(merged,
                  [](const MergedRows& each) { return each.column < 1 || each.last_row <= each.first_row; });
    if (merged.empty()) {
        return true;
    }
    std::ranges::sort(merged, {}, &MergedRows::first_row);
    auto next = merged.begin();
    std::map<std::size_t, std::pair<std::string_view, int>> shown; // By column: a text and its last row.
    std::string filled;
    std::string_view rest = text;
    for (int row = 1; !rest.empty() && filled.size() <= most_bytes; ++row) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        std::vector<std::string_view> cells = cells_of(line);
        if (!cells.empty()) {
            std::erase_if(shown, [&](const auto& each) { return each.second.second < row; });
            for (const auto& [column, value] : shown) {
                cells.resize(std::max(cells.size(), column + 1));
                cells[column] = value.first;
            }
        }
        for (; next != merged.end() && next->first_row <= row; ++next) {
            if (next->column <= std::ssize(cells)) {
                shown[next->column - 1] = {cells[next->column - 1], next->last_row};
            }
        }
        for (std::size_t column = 0; column < cells.size() && filled.size() <= most_bytes; ++column) {
            filled.append(column > 0 ? 1 : 0, '\t').append(cells[column]);
        }
        filled += '\n';
    }
    text = std::move(filled);
    return text.size() <= most_bytes;
}

} // namespace gridrisk::workbook
