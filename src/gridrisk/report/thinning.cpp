#include "gridrisk/report/thinning.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/result/result_tables.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk {
namespace {

/// Calls `visit(item, step, value)` for each cell.
template <class Visit>
void visit_cells(const DatasetReader& table, CurveChoice::Time time, Visit visit) {
    const std::size_t band = table.band_rows();
    for (std::size_t first = 0; first < table.rows(); first += band) {
        const std::size_t rows = std::min(band, table.rows() - first);
        const std::vector<double> values = table.numbers(first, rows);
        for (std::size_t row = 0; row < rows; ++row) {
            for (std::size_t place = 0; place < table.columns(); ++place) {
                const double value = values[row * table.columns() + place];
                time == CurveChoice::down_rows ? visit(place, first + row, value)
                                               : visit(first + row, place, value);
            }
        }
    }
}

Curve thinned(std::size_t item, const std::vector<double>& series, std::size_t points) {
    const std::vector<std::size_t> steps = thin(series, points);
    return {item, steps, column(steps, [&](std::size_t step) { return series[step]; })};
}

std::vector<Curve> envelope_of(const DatasetReader& table, const CurveChoice& choice, std::size_t steps) {
    std::vector<double> lowest(steps, std::nan(""));
    std::vector<double> highest(steps, std::nan(""));
    visit_cells(table, choice.time, [&](std::size_t, std::size_t step, double value) {
        lowest[step] = std::fmin(lowest[step], value);
        highest[step] = std::fmax(highest[step], value);
    });
    return {thinned(0, lowest, choice.points), thinned(1, highest, choice.points)};
}

std::vector<std::size_t> with_highest_peaks(const DatasetReader& table, const CurveChoice& choice,
                                            std::size_t items) {
    std::vector<double> peak(items, -HUGE_VAL);
    visit_cells(table, choice.time, [&](std::size_t item, std::size_t, double value) {
        peak[item] = std::fmax(peak[item], value);
    });
    std::vector<std::size_t> order = rank_by_risk(peak);
    order.resize(std::min(items, choice.curves));
    return order;
}

} // namespace

std::vector<std::size_t> thin(std::span<const double> values, std::size_t most) {
    std::vector<std::size_t> kept;
    if (values.size() <= most) {
        kept.resize(values.size());
        std::iota(kept.begin(), kept.end(), 0);
        return kept;
    }
    const std::size_t stretches = (most - 2) / 2;
    kept.push_back(0);
    for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
        std::size_t low = stretch * values.size() / stretches;
        std::size_t high = low;
        for (std::size_t at = low; at < (stretch + 1) * values.size() / stretches; ++at) {
            low = values[at] < values[low] || std::isnan(values[low]) ? at : low;
            high = values[at] > values[high] || std::isnan(values[high]) ? at : high;
        }
        kept.insert(kept.end(), {std::min(low, high), std::max(low, high)});
    }
    kept.push_back(values.size() - 1);
    kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    return kept;
}

std::vector<Curve> choose_curves(const DatasetReader& table, const CurveChoice& choice) {
    const bool down = choice.time == CurveChoice::down_rows;
    const std::size_t items = down ? table.columns() : table.rows();
    const std::size_t steps = down ? table.rows() : table.columns();
    if (choice.pick == CurveChoice::envelope) {
        return envelope_of(table, choice, steps);
    }
    const std::vector<std::size_t> chosen = with_highest_peaks(table, choice, items);

    std::vector<std::vector<double>> series(items);
    for (const std::size_t item : chosen) {
        series[item].resize(steps);
    }
    visit_cells(table, choice.time, [&](std::size_t item, std::size_t step, double value) {
        if (!series[item].empty()) {
            series[item][step] = value;
        }
    });
    return column(chosen, [&](std::size_t item) { return thinned(item, series[item], choice.points); });
}

} // namespace gridrisk
