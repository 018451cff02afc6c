#include "gridrisk/io/result_matrix.hpp"

#include <algorithm>

namespace gridrisk {

void write_matrix(ResultWriter& file, const DatasetInfo& info, std::span<const double> values,
                  std::size_t columns) {
    constexpr std::size_t band_rows = 1024;
    const std::size_t rows = values.size() / columns;
    const ChunkGrid grid(rows, columns, band_rows);
    BandedDataset dataset = file.add_banded(info, ValueType::float64, grid);
    for (std::size_t first = 0; first < rows; first += band_rows) {
        const std::size_t count = std::min(band_rows, rows - first);
        write_band(dataset, grid, first, values.subspan(first * columns, count * columns));
    }
}

} // namespace gridrisk
