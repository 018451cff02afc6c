#include "gridrisk/io/tables/delimited_text.hpp"

#include "gridrisk/core/text.hpp"

#include <algorithm>

namespace gridrisk {

DelimitedText::DelimitedText(std::string text, char separator)
    : text_(std::move(text)), separator_(separator) {
    // With a line end at the back, no scan needs to check for the end of the text.
    if (!text_.ends_with('\n')) {
        text_ += '\n';
    }
    constexpr std::size_t typical_cell_bytes = 6;
    cells_.reserve(text_.size() / typical_cell_bytes);
    int line = 1;
    for (std::size_t at = 0; at < text_.size(); ++at) {
        const int first_line = line;
        std::string_view cell = trimmed(take_cell(at, line));
        if (cell.starts_with('\'') && looks_like_formula(cell)) {
            cell = trimmed(cell.substr(1));
        }
        cells_.push_back({static_cast<std::uint32_t>(cell.data() - text_.data()),
                          static_cast<std::uint32_t>(cell.size()), first_line});
        if (text_[at] == '\n') {
            end_row();
            ++line;
        }
    }
}

/// Leaves `at` on the separator or line end after the cell.
std::string_view DelimitedText::take_cell(std::size_t& at, int& line) {
    const std::size_t start = skip_padding(at);
    if (text_[start] == '"') {
        if (const std::size_t closing = closing_quote(start); closing != std::string::npos) {
            line += static_cast<int>(std::count(&text_[start], &text_[closing], '\n'));
            at = skip_padding(closing + 1);
            has_quotes_ = true;
            return unquote(start, closing);
        }
    }
    const char* const first = &text_[start];
    const char* end = first;
    while (*end != separator_ && *end != '\n') {
        ++end;
    }
    at = end - text_.data();
    return {first, end};
}

/// Quotes that do not enclose a whole cell are ordinary text.
std::size_t DelimitedText::closing_quote(std::size_t opening) const {
    std::size_t quote = text_.find('"', opening + 1);
    while (quote != std::string::npos && text_[quote + 1] == '"') {
        quote = text_.find('"', quote + 2);
    }
    if (quote == std::string::npos) {
        return quote;
    }
    const char next = text_[skip_padding(quote + 1)];
    return next == separator_ || next == '\n' ? quote : std::string::npos;
}

std::size_t DelimitedText::skip_padding(std::size_t at) const {
    while (text_[at] == ' ' || (text_[at] == '\t' && separator_ != '\t')) {
        ++at;
    }
    return at;
}

/// Halves the doubled quotes in place.
std::string_view DelimitedText::unquote(std::size_t opening, std::size_t closing) {
    std::size_t end = opening + 1;
    for (std::size_t at = end; at < closing; ++at) {
        text_[end++] = text_[at];
        at += text_[at] == '"' ? 1 : 0;
    }
    return {&text_[opening + 1], &text_[end]};
}

void DelimitedText::end_row() {
    while (cells_.size() > row_starts_.back() && cells_.back().size == 0) {
        cells_.pop_back();
    }
    if (cells_.size() > row_starts_.back()) {
        row_starts_.push_back(static_cast<std::uint32_t>(cells_.size()));
    }
}

bool looks_like_formula(std::string_view text) {
    const std::size_t start = text.find_first_not_of("' \t\r\n");
    return start != std::string_view::npos &&
           std::string_view("=+-@").find(text[start]) != std::string_view::npos;
}

} // namespace gridrisk
