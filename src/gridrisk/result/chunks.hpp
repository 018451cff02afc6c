#pragma once

#include "gridrisk/parallel/bytes.hpp"

#include <cstddef>
#include <span>

namespace gridrisk {

/// How a table is cut into HDF5 chunks. A band is the chunks side by side that hold the same rows.
struct ChunkGrid {
    /// Chunks have `band_rows` rows, and few enough columns to stay in a core's cache and in a reader's.
    ChunkGrid(std::size_t table_rows, std::size_t table_columns, std::size_t band_rows);

    std::size_t rows;
    std::size_t columns;
    std::size_t chunk_rows;
    std::size_t chunk_columns;
};

/// Appends each chunk of a band to `out`, as HDF5's filters would store it. `band` is row
/// by row, in values of 4 or 8 bytes, and only the table's last may lack rows. Threads may call it at once.
void pack_band(const ChunkGrid& grid, std::span<const std::byte> band, std::size_t value_size,
               ByteWriter& out);

} // namespace gridrisk
