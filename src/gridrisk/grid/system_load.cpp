#include "gridrisk/grid/system_load.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

// Sums the load by profile first, so that the cost is not hours times buses.
SystemLoad system_load(const Network& network, const Profiles& profiles) {
    SystemLoad load{0, std::vector<double>(profiles.hours)};
    std::vector<double> of_profile_mw(profiles.names.size());
    for (const BusIndex index : network.buses.indices()) {
        if (const Bus& bus = network.buses[index]; bus.in_service()) {
            const int profile = profiles.of_bus[index];
            (profile == Profiles::none ? load.constant_mw : of_profile_mw[profile]) += bus.scalable_load_mw();
            load.constant_mw += bus.constant_mw();
        }
    }
    for (int hour = 0; hour < profiles.hours; ++hour) {
        for (int profile = 0; profile < std::ssize(of_profile_mw); ++profile) {
            load.following_mw[hour] += of_profile_mw[profile] * profiles.factor(hour, profile);
        }
    }
    return load;
}

namespace {

/// Newton's method on s(g) = sum of exp(g log x). As s falls and is convex, the steps from g = 0 rise to the
/// root without passing it.
double find_exponent(std::span<const double> series, double highest, double sum_in_peaks) {
    std::vector<double> logs;
    for (const double value : series) {
        if (value > 0) {
            logs.push_back(std::log(value / highest));
        }
    }
    for (double exponent = 0;;) {
        double excess = -sum_in_peaks;
        double fall = 0;
        for (const double log : logs) {
            const double share = std::exp(exponent * log);
            excess += share;
            fall -= share * log;
        }
        if (excess <= 1e-13 * sum_in_peaks || fall == 0 || exponent + excess / fall == exponent) {
            return exponent;
        }
        exponent += excess / fall;
    }
}

} // namespace

bool ReachableSums::includes(double sum) const {
    return least == most ? std::abs(sum - most) <= 1e-12 * most : sum > least && sum < most;
}

ReachableSums reachable_sums(std::span<const double> series) {
    return {static_cast<double>(std::ranges::count(series, std::ranges::max(series))),
            static_cast<double>(std::ranges::count_if(series, [](double value) { return value > 0; }))};
}

std::vector<double> with_peak_and_sum(std::span<const double> series, double peak, double sum) {
    const double highest = std::ranges::max(series);
    const double exponent = find_exponent(series, highest, sum / peak);
    return column(series,
                  [&](double value) { return value > 0 ? peak * std::pow(value / highest, exponent) : 0; });
}

void scale_loads(Profiles& profiles, std::span<const double> ratios) {
    const Profiles before = profiles;
    std::vector<int> source(before.names.size()); // Of each profile afterwards.
    std::vector<int> for_loads(before.names.size(), Profiles::none);
    for (int profile = 0; profile < std::ssize(source); ++profile) {
        source[profile] = profile;
        if (std::ranges::find(before.of_bus, profile) != before.of_bus.end()) {
            for_loads[profile] = profile;
        }
    }
    for (const int profile : before.of_generator) {
        if (profile != Profiles::none && for_loads[profile] == profile) {
            for_loads[profile] = static_cast<int>(source.size());
            source.push_back(profile);
            profiles.names.push_back(before.names[profile] + " for loads");
        }
    }
    for (int& profile : profiles.of_bus) {
        profile = profile == Profiles::none ? profile : for_loads[profile];
    }
    profiles.factors.clear();
    for (int hour = 0; hour < profiles.hours; ++hour) {
        for (int profile = 0; profile < std::ssize(source); ++profile) {
            const double ratio = for_loads[source[profile]] == profile ? ratios[hour] : 1;
            profiles.factors.push_back(ratio * before.factor(hour, source[profile]));
        }
    }
}

} // namespace gridrisk
