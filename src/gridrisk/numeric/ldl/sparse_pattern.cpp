#include "gridrisk/numeric/ldl/sparse_pattern.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk {

MergedPlaces merge_places(int rows, int columns, std::span<const MatrixPlace> places) {
    const int count = static_cast<int>(places.size());
    std::vector<int> bucket_end(rows + 1, 0);
    for (const MatrixPlace& place : places) {
        if (place.row >= 0) {
            ++bucket_end[place.row + 1];
        }
    }
    std::partial_sum(bucket_end.begin(), bucket_end.end(), bucket_end.begin());
    std::vector<int> by_row(bucket_end.back());
    for (int k = 0; k < count; ++k) {
        if (places[k].row >= 0) {
            by_row[bucket_end[places[k].row]++] = k;
        }
    }

    MergedPlaces merged{{}, std::vector<int>(count, -1)};
    SparsePattern& pattern = merged.pattern;
    std::vector<int> entry_in_column(columns, -1); // Of this row, if it is not before the row's start.
    for (int row = 0, begin = 0; row < rows; begin = bucket_end[row++]) {
        const auto bucket = std::span(by_row).subspan(begin, bucket_end[row] - begin);
        const int first = pattern.entries();
        for (const int k : bucket) {
            if (int& entry = entry_in_column[places[k].column]; entry < first) {
                entry = first;
                pattern.column.push_back(places[k].column);
            }
        }
        std::sort(pattern.column.begin() + first, pattern.column.end());
        for (int entry = first; entry < pattern.entries(); ++entry) {
            entry_in_column[pattern.column[entry]] = entry;
        }
        for (const int k : bucket) {
            merged.entry_of[k] = entry_in_column[places[k].column];
        }
        pattern.row_start.push_back(pattern.entries());
    }
    std::ranges::replace(merged.entry_of, -1, pattern.entries());
    return merged;
}

} // namespace gridrisk
