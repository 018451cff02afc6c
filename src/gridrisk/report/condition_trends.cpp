#include "gridrisk/report/condition_trends.hpp"

#include "gridrisk/report/thinning.hpp"
#include "gridrisk/result/result_tables.hpp"

#include <cmath>
#include <map>

namespace gridrisk {
namespace {

constexpr int most_assets_per_mode = 40;
constexpr std::size_t most_points = 200;

using AssetMode = std::pair<std::string, std::string>;

struct RowRange {
    std::size_t first = 0;
    std::size_t count = 0;
};

std::vector<AssetMode> assets_and_modes(const ResultReader& result, const std::string& table) {
    const std::vector<std::string> modes = result.dataset(table + "/mode").texts();
    std::vector<AssetMode> pairs;
    for (std::string& asset : result.dataset(table + "/asset").texts()) {
        pairs.emplace_back(std::move(asset), modes.at(pairs.size()));
    }
    return pairs;
}

std::vector<MeasureTrend> measure_trends(const ResultReader& result, RowRange rows) {
    const std::vector<std::string> measures = result.dataset("/health/measure").texts();
    const std::vector<std::string> dates =
        result.dataset("/health/samples/date").texts(rows.first, rows.count);
    const std::vector<double> values = result.dataset("/health/measurements").numbers(rows.first, rows.count);
    std::vector<MeasureTrend> trends;
    for (std::size_t measure = 0; measure < measures.size(); ++measure) {
        std::vector<std::size_t> measured;
        std::vector<double> series;
        for (std::size_t row = 0; row < rows.count; ++row) {
            if (const double value = values.at(row * measures.size() + measure); !std::isnan(value)) {
                measured.push_back(row);
                series.push_back(value);
            }
        }
        MeasureTrend trend{measures[measure], {}, {}};
        for (const std::size_t point : thin(series, most_points)) {
            trend.dates.push_back(dates[measured[point]]);
            trend.values.push_back(series[point]);
        }
        if (!series.empty()) {
            trends.push_back(std::move(trend));
        }
    }
    return trends;
}

} // namespace

std::vector<ConditionTrend> condition_trends(const ResultReader& result) {
    if (!result.has("/health/measurements") || !result.has("/health/assets")) {
        return {};
    }
    std::map<AssetMode, RowRange> samples;
    for (std::size_t row = 0; const AssetMode& owner : assets_and_modes(result, "/health/samples")) {
        ++samples.try_emplace(owner, RowRange{row++}).first->second.count;
    }
    const std::vector<AssetMode> assets = assets_and_modes(result, "/health/assets");
    std::vector<double> probability = result.dataset("/health/assets/failure_probability").numbers();
    for (double& value : probability) {
        value = std::fmax(value, 0); // NaN cannot be sorted.
    }

    std::map<std::string, int> shown;
    std::vector<ConditionTrend> trends;
    for (const std::size_t row : rank_by_risk(probability)) {
        const auto& [asset, mode] = assets.at(row);
        if (samples.contains(assets[row]) && shown[mode]++ < most_assets_per_mode) {
            trends.push_back({asset, mode, measure_trends(result, samples[assets[row]])});
        }
    }
    return trends;
}

} // namespace gridrisk
