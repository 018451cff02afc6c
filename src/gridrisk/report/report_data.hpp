#pragma once

#include "gridrisk/result/result_reader.hpp"

#include <functional>
#include <string_view>

namespace gridrisk {

/// Whether the dataset of this path is declared as drawn.
using DrawnTest = std::function<bool(std::string_view path)>;

/// All that the page draws, as JSON, and nothing else: some of the result's lists whole, and digests of its
/// tables. Of a result with several years, the hours are those of `year`, or with 0 of the riskiest.
std::string report_data(const ResultReader& result, int year, const DrawnTest& is_drawn);

} // namespace gridrisk
