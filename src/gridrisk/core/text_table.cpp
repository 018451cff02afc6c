#include "gridrisk/core/text_table.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <cmath>

namespace gridrisk {
namespace {

std::size_t count_characters(const std::string& text) {
    return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; });
}

} // namespace

std::string with_commas(double value, int decimals) {
    if (std::isnan(value)) {
        return "NaN";
    }
    std::string text = fmt::format("{:.{}f}", std::abs(value), decimals);
    for (std::size_t at = std::min(text.find('.'), text.size()); at > 3; at -= 3) {
        text.insert(at - 3, ",");
    }
    const bool shows_as_zero = text.find_first_not_of("0.") == std::string::npos;
    return value < 0 && !shows_as_zero ? "-" + text : text;
}

void TextTable::add_row(std::vector<std::string> cells) {
    for (std::string& cell : cells) {
        cell = printable(cell);
    }
    rows_.push_back(std::move(cells));
}

std::string TextTable::section(const std::string& title, std::size_t total_rows) const {
    if (rows_.empty()) {
        return {};
    }
    std::vector<std::size_t> widths(columns_.size(), 0);
    for (const auto& row : rows_) {
        for (std::size_t index = 0; index < widths.size(); ++index) {
            if (!row[index].empty()) {
                widths[index] =
                    std::max({widths[index], count_characters(row[index]), columns_[index].heading.size()});
            }
        }
    }
    std::string text = "\n" + title + "\n" + line(column(columns_, &Column::heading), widths);
    for (const auto& row : rows_) {
        text += line(row, widths);
    }
    if (total_rows > rows_.size()) {
        text += fmt::format("  and {} more\n", total_rows - rows_.size());
    }
    return text;
}

std::string TextTable::line(const std::vector<std::string>& cells,
                            const std::vector<std::size_t>& widths) const {
    std::string text;
    for (std::size_t index = 0; index < cells.size(); ++index) {
        if (widths[index] > 0) {
            const std::string padding(widths[index] - count_characters(cells[index]), ' ');
            text +=
                "  " + (columns_[index].alignment == left ? cells[index] + padding : padding + cells[index]);
        }
    }
    text.erase(text.find_last_not_of(' ') + 1);
    return text + "\n";
}

} // namespace gridrisk
