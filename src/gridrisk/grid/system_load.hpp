#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/grid/profiles.hpp"

#include <span>

namespace gridrisk {

/// The load on all buses in service.
struct SystemLoad {
    double constant_mw = 0;           ///< Shunts, and loads without a profile.
    std::vector<double> following_mw; ///< For each hour: the loads that have a profile.

    double total_mw(int hour) const { return constant_mw + following_mw[hour]; }
};

SystemLoad system_load(const Network& network, const Profiles& profiles);

/// A series x of 0 or more, not all 0, becomes peak x (x / max x)^g. That keeps its order and its zeros, and
/// the one g above 0 sets its sum. These are the sums, in peaks, that it tends to as g grows and as g
/// vanishes.
struct ReachableSums {
    double least = 0;
    double most = 0;

    bool includes(double sum) const;
};

ReachableSums reachable_sums(std::span<const double> series);

/// The series with that peak and sum, which must be reachable.
std::vector<double> with_peak_and_sum(std::span<const double> series, double peak, double sum);

/// Multiplies, hour by hour, every load that follows a profile. Generators keep their factors.
void scale_loads(Profiles& profiles, std::span<const double> ratios);

} // namespace gridrisk
