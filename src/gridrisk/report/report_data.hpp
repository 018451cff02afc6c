#pragma once

#include "gridrisk/result/result_reader.hpp"

namespace gridrisk {

/// All that the page draws, as JSON, and nothing else: some of the result's lists whole, and digests of its
/// tables. Of a result with several years, the hours are those of `year`, or with 0 of the riskiest.
std::string report_data(const ResultReader& result, int year);

} // namespace gridrisk
