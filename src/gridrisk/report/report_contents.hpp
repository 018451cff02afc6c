#pragma once

#include "gridrisk/report/report_data.hpp"
#include "gridrisk/report/thinning.hpp"

#include <optional>

namespace gridrisk {

/// For a list under `/network`: whether the result has a section that maps the network or names its elements.
bool is_network_shown(std::string_view path, const ResultReader& result);

/// For a table of series in time that the page draws.
std::optional<CurveChoice> curves_shown(std::string_view path);

/// How many of a dataset's rows go into the page as they are, at most. `hourly_group` is the year of risk
/// shown.
std::size_t rows_shown(std::string_view path, const DatasetReader& dataset, const std::string& hourly_group,
                       const DrawnTest& is_drawn);

} // namespace gridrisk
