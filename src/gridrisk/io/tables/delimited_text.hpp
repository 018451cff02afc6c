#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gridrisk {

/// Text cut into rows of cells as RFC 4180 has it. Cells are trimmed, and rows lose their trailing empty
/// cells; rows that are then empty are dropped. The apostrophe that guards `'+L1` is dropped too.
class DelimitedText {
public:
    struct Cell {
        std::uint32_t offset = 0;
        std::uint32_t size = 0;
        int line = 0;
    };

    /// A `separator` of `\n` gives one cell a row.
    DelimitedText(std::string text, char separator);

    char separator() const { return separator_; }
    bool has_quotes() const { return has_quotes_; }
    int row_count() const { return static_cast<int>(row_starts_.size()) - 1; }
    std::span<const Cell> row(int index) const {
        return std::span(cells_).subspan(row_starts_[index], row_starts_[index + 1] - row_starts_[index]);
    }
    std::string_view text(const Cell& cell) const { return {text_.data() + cell.offset, cell.size}; }

private:
    std::string_view take_cell(std::size_t& at, int& line);
    std::size_t closing_quote(std::size_t opening) const;
    std::size_t skip_padding(std::size_t at) const;
    std::string_view unquote(std::size_t opening, std::size_t closing);
    void end_row();

    std::string text_;
    char separator_;
    bool has_quotes_ = false;
    std::vector<Cell> cells_;
    std::vector<std::uint32_t> row_starts_{0};
};

/// Whether a spreadsheet would run the text as a formula, were it not for any apostrophes in front.
bool looks_like_formula(std::string_view text);

} // namespace gridrisk
