#include "gridrisk/result/chunks.hpp"

#include "gridrisk/numeric/aligned_vector.hpp"
#include "gridrisk/result/value_deflate.hpp"

#include <algorithm>
#include <vector>

namespace gridrisk {
namespace {

constexpr std::size_t most_chunk_values = 65536;
constexpr std::size_t rows_ahead = 6;

std::size_t divide_up(std::size_t count, std::size_t by) {
    return (count + by - 1) / by;
}

/// The chunk that starts at `first_column` of a band. One that reaches over the table's edge is filled up
/// with zeros.
std::span<const std::byte> cut_chunk(const ChunkGrid& grid, std::span<const std::byte> band,
                                     std::size_t value_size, std::size_t first_column,
                                     std::vector<std::byte>& copy) {
    const std::size_t rows = band.size() / value_size / grid.columns;
    if (grid.chunk_columns == grid.columns && rows == grid.chunk_rows) {
        return band;
    }
    const std::size_t row_bytes = grid.chunk_columns * value_size;
    const std::size_t used_bytes = std::min(grid.chunk_columns, grid.columns - first_column) * value_size;
    copy.resize(grid.chunk_rows * row_bytes);
    if (rows * used_bytes < copy.size()) {
        std::ranges::fill(copy, std::byte{0});
    }
    for (std::size_t row = 0; row < rows; ++row) {
        // The processor does not foresee reads that lie pages apart.
        const std::size_t ahead =
            (std::min(row + rows_ahead, rows - 1) * grid.columns + first_column) * value_size;
        for (std::size_t at = 0; at < used_bytes; at += vector_bytes) {
            __builtin_prefetch(&band[ahead + at]);
        }
        std::copy_n(&band[(row * grid.columns + first_column) * value_size], used_bytes,
                    &copy[row * row_bytes]);
    }
    return copy;
}

} // namespace

ChunkGrid::ChunkGrid(std::size_t table_rows, std::size_t table_columns, std::size_t band_rows)
    : rows(table_rows), columns(table_columns), chunk_rows(std::min(band_rows, table_rows)) {
    const std::size_t widest = std::max<std::size_t>(most_chunk_values / chunk_rows, 1);
    chunk_columns = columns == 0 ? 1 : divide_up(columns, divide_up(columns, widest));
}

void pack_band(const ChunkGrid& grid, std::span<const std::byte> band, std::size_t value_size,
               ByteWriter& out) {
    ValueDeflater deflater(grid.chunk_rows * grid.chunk_columns * value_size, value_size, grid.chunk_columns);
    std::vector<std::byte> copy;
    for (std::size_t column = 0; column < grid.columns; column += grid.chunk_columns) {
        out.put_bytes(deflater.deflate(cut_chunk(grid, band, value_size, column, copy)));
    }
}

} // namespace gridrisk
