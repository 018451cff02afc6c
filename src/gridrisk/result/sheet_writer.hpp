#pragma once

#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/result/sheet.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace gridrisk {

/// Writes a dataset for each column that the file is to have.
void write_sheet(ResultWriter& file, const Sheet& sheet);

/// A table that is written some rows at a time, as it may be too long to hold.
class GrowingTable {
public:
    /// `empty` is the table with no rows. Its texts are padded or cut to `text_widths`, one for each.
    GrowingTable(ResultWriter& file, const Sheet& empty, std::vector<std::size_t> text_widths = {});

    void append(const Sheet& rows);

private:
    std::vector<GrowingDataset> datasets_;
    std::vector<std::size_t> widths_; ///< Of each column; 0 for numbers.
};

/// Compresses one band of a matrix, given row by row, and writes it.
template <class Number>
void write_band(BandedDataset& dataset, const ChunkGrid& grid, std::size_t first_row,
                std::span<const Number> values) {
    ByteWriter out;
    pack_band(grid, std::as_bytes(values), sizeof(Number), out);
    const Bytes packed = std::move(out).finish();
    ByteReader in(packed);
    dataset.write_band(first_row, in);
}

} // namespace gridrisk
