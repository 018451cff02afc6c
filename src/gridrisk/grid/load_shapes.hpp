#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/grid/profiles.hpp"

#include <array>

namespace gridrisk {

/// An hour's load is in proportion to the product of its week's, its day's and its own factor.
struct LoadShapes {
    static constexpr int days = 7;
    static constexpr int hours = 24;

    std::vector<double> weekly;
    std::array<double, days> daily{};
    std::vector<std::array<double, hours>> hourly; ///< For each day of each week.
};

/// Every load following the shapes, with its case value as the peak. Some product must be above 0.
Profiles follow_shapes(const LoadShapes& shapes, std::string name, const Network& network);

/// The 52 weeks of the IEEE Reliability Test System (1979, tables 1 to 3), from a Monday.
LoadShapes rts_shapes();

/// Its days and hours, season by season, within other weeks.
LoadShapes rts_shapes_within(std::vector<double> weekly);

} // namespace gridrisk
