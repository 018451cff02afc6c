#pragma once

#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// Compresses one band of a table, given row by row, and writes it.
template <class Number>
void write_band(BandedDataset& dataset, const ChunkGrid& grid, std::size_t first_row,
                std::span<const Number> values) {
    ByteWriter out;
    pack_band(grid, std::as_bytes(values), sizeof(Number), out);
    const Bytes packed = std::move(out).finish();
    ByteReader in(packed);
    dataset.write_band(first_row, in);
}

/// Writes a whole table, given row by row. It has at least one row and one column, and `info` names both.
void write_matrix(ResultWriter& file, const DatasetInfo& info, std::span<const double> values,
                  std::size_t columns);

} // namespace gridrisk
