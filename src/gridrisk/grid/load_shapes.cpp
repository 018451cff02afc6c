#include "gridrisk/grid/load_shapes.hpp"

#include <algorithm>
#include <array>

namespace gridrisk {

Profiles follow_shapes(const LoadShapes& shapes, std::string name, const Network& network) {
    Profiles profiles;
    profiles.names = {std::move(name)};
    for (std::size_t day = 0; day < shapes.hourly.size(); ++day) {
        const double of_day = shapes.weekly[day / LoadShapes::days] * shapes.daily[day % LoadShapes::days];
        for (const double of_hour : shapes.hourly[day]) {
            profiles.factors.push_back(of_day * of_hour);
        }
    }
    const double peak = std::ranges::max(profiles.factors);
    for (double& factor : profiles.factors) {
        factor /= peak;
    }
    profiles.hours = static_cast<int>(profiles.factors.size());
    profiles.of_bus.assign(network.buses.size(), 0);
    profiles.of_generator.assign(network.generators.size(), Profiles::none);
    return profiles;
}

namespace {

/// Per cent of the year's peak.
constexpr std::array<double, 52> weekly_peak{
    86.2, 90.0, 87.8, 83.4, 88.0, 84.1, 83.2, 80.6, 74.0, 73.7, 71.5, 72.7,  70.4,
    75.0, 72.1, 80.0, 75.4, 83.7, 87.0, 88.0, 85.6, 81.1, 90.0, 88.7, 89.6,  86.1,
    75.5, 81.6, 80.1, 88.0, 72.2, 77.6, 80.0, 72.9, 72.6, 70.5, 78.0, 69.5,  72.4,
    72.4, 74.3, 74.4, 80.0, 88.1, 88.5, 90.9, 94.0, 89.0, 94.2, 97.0, 100.0, 95.2};

/// Per cent of the week's peak, from Monday.
constexpr std::array<double, 7> daily_peak{93, 100, 98, 96, 94, 77, 75};
constexpr int saturday = 5;

/// Per cent of the day's peak, from midnight.
struct Season {
    std::array<double, 24> weekday;
    std::array<double, 24> weekend;
};

constexpr Season winter{
    {67, 63, 60, 59, 59, 60, 74, 86, 95, 96, 96, 95, 95, 95, 93, 94, 99, 100, 100, 96, 91, 83, 73, 63},
    {78, 72, 68, 66, 64, 65, 66, 70, 80, 88, 90, 91, 90, 88, 87, 87, 91, 100, 99, 97, 94, 92, 87, 81}};
constexpr Season summer{
    {64, 60, 58, 56, 56, 58, 64, 76, 87, 95, 99, 100, 99, 100, 100, 97, 96, 96, 93, 92, 92, 93, 87, 72},
    {74, 70, 66, 65, 64, 62, 62, 66, 81, 86, 91, 93, 93, 92, 91, 91, 92, 94, 95, 95, 100, 93, 88, 80}};
constexpr Season spring_and_autumn{
    {63, 62, 60, 58, 59, 65, 72, 85, 95, 99, 100, 99, 93, 92, 90, 88, 90, 92, 96, 98, 96, 90, 80, 70},
    {75, 73, 69, 66, 65, 65, 68, 74, 83, 89, 92, 94, 91, 90, 90, 86, 85, 88, 92, 100, 97, 95, 90, 85}};

const Season& season_of(int week) {
    if (week <= 8 || week >= 44) {
        return winter;
    }
    return week >= 18 && week <= 30 ? summer : spring_and_autumn;
}

} // namespace

LoadShapes rts_shapes() {
    return rts_shapes_within({weekly_peak.begin(), weekly_peak.end()});
}

LoadShapes rts_shapes_within(std::vector<double> weekly) {
    LoadShapes shapes{std::move(weekly), daily_peak, {}};
    for (int week = 0; week < std::ssize(shapes.weekly); ++week) {
        const Season& season = season_of(week % static_cast<int>(weekly_peak.size()) + 1);
        for (int day = 0; day < LoadShapes::days; ++day) {
            shapes.hourly.push_back(day < saturday ? season.weekday : season.weekend);
        }
    }
    return shapes;
}

} // namespace gridrisk
