#pragma once

#include "gridrisk/result/result_reader.hpp"

namespace gridrisk {

struct MeasureTrend {
    std::string measure;
    std::vector<std::string> dates;
    std::vector<double> values;
};

/// The records of one asset and failure mode, thinned.
struct ConditionTrend {
    std::string asset;
    std::string mode;
    std::vector<MeasureTrend> measures;
};

/// For the assets of each mode that are likeliest to fail, the likeliest first.
std::vector<ConditionTrend> condition_trends(const ResultReader& result);

} // namespace gridrisk
