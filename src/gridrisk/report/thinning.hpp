#pragma once

#include "gridrisk/result/result_reader.hpp"

#include <span>

namespace gridrisk {

/// The positions, in rising order, of at most `most` values that draw like the whole series: the first, the
/// last, and the least and the greatest of each stretch between them. A stretch with only NaN keeps one.
std::vector<std::size_t> thin(std::span<const double> values, std::size_t most);

/// Which series of a table are worth drawing.
struct CurveChoice {
    enum Time { down_rows, along_rows };
    enum Pick { highest_peaks, envelope };

    Time time = down_rows;
    Pick pick = highest_peaks; ///< An envelope is two curves: the lowest of all series, then the highest.
    std::size_t curves = 0;
    std::size_t points = 0; ///< In each.
};

struct Curve {
    std::size_t item = 0;           ///< Its column, or with time along the rows its row.
    std::vector<std::size_t> steps; ///< Positions in time.
    std::vector<double> values;
};

/// The highest peak comes first. The table is read a band at a time.
std::vector<Curve> choose_curves(const DatasetReader& table, const CurveChoice& choice);

} // namespace gridrisk
