#include "gridrisk/study/health_result.hpp"

#include "gridrisk/core/calendar_date.hpp"
#include "gridrisk/study/health_sheets.hpp"

#include <numeric>

namespace gridrisk {
namespace {

void write_matrix(ResultWriter& file, const DatasetInfo& info, const std::vector<double>& values,
                  std::size_t columns) {
    const std::size_t rows = values.size() / columns;
    const ChunkGrid grid(rows, columns, std::min<std::size_t>(rows, 1024));
    BandedDataset dataset = file.add_banded(info, ValueType::float64, grid);
    for (std::size_t first = 0; first < rows; first += grid.chunk_rows) {
        const std::size_t count = std::min(grid.chunk_rows, rows - first);
        ByteWriter out;
        pack_band(grid, std::as_bytes(std::span(values).subspan(first * columns, count * columns)),
                  sizeof(double), out);
        const Bytes packed = std::move(out).finish();
        ByteReader in(packed);
        dataset.write_band(first, in);
    }
}

void write_curves(ResultWriter& file, const Fleet& fleet, std::span<const ModeHealth> health) {
    std::vector<std::string> names;
    std::vector<double> probabilities;
    std::vector<double> rates;
    for (std::size_t mode = 0; mode < health.size(); ++mode) {
        for (const AssetHealth& asset : health[mode].assets) {
            const Outlook& outlook = asset.outlook;
            names.push_back(curve_name(fleet.assets[asset.asset], fleet.modes[mode]));
            probabilities.insert(probabilities.end(), outlook.failure_probability.begin(),
                                 outlook.failure_probability.end());
            rates.insert(rates.end(), outlook.failure_rate.begin(), outlook.failure_rate.end());
        }
    }
    if (names.empty()) {
        return;
    }
    std::vector<std::int32_t> steps(fleet.horizon.steps);
    std::iota(steps.begin(), steps.end(), 1);
    const std::string rows = "/health/curve";
    const std::string columns = "/health/step";
    file.write_single({"/health/date", "text"}, std::vector{fleet.now == 0 ? "" : date_text(fleet.now)});
    file.write({rows, "text"}, names);
    file.write({columns, "1"}, steps);
    write_matrix(file, {"/health/failure_probability", "1", rows, columns}, probabilities, steps.size());
    write_matrix(file, {"/health/failure_rate", "1/year", rows, columns}, rates, steps.size());
}

} // namespace

void write_health(ResultWriter& file, const Fleet& fleet, std::span<const ModeHealth> health) {
    std::vector<Sheet> sheets = health_sheets(fleet, health);
    sheets.push_back(sample_sheet(fleet, health));
    for (const Sheet& sheet : sheets) {
        if (!sheet.rows.empty()) {
            write_sheet(file, "/health/" + sheet.name + "/", sheet);
        }
    }
    file.write_single({"/health/step_days", "days"}, std::vector{fleet.horizon.step_days});
    write_curves(file, fleet, health);
}

std::string curve_name(const Asset& asset, const FailureMode& mode) {
    return asset.name + ": " + mode.name;
}

} // namespace gridrisk
