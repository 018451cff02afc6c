#pragma once

// Abiri-Jahromi et al. (2013), equation 3, as it should read. With T the lead time, a scenario in which an
// asset has failed in one mode has the probability
//
//     rate of that mode x T  x  product of (rate x T) over the others that are out
//                            x  product of (1 - rate x T) over the others that are in
//
// The others keep the rates that they have at the start. So the last two factors, the scenario's share, are
// the same for every mode and block, and G = sum of share x the rise in the block's cost.

#include "gridrisk/grid/failure_process.hpp"

#include <span>

namespace gridrisk::outages {

struct FailureScenario {
    int outage = 0; ///< In `FailureScenarios::outages`.
    double share = 0;
};

struct FailureScenarios {
    std::vector<Outage> outages;                        ///< Each once, although several assets may have it.
    std::vector<std::vector<FailureScenario>> of_asset; ///< The asset alone comes first.

    /// Of the probability that the asset has failed.
    double share_left_out(int asset) const;
    /// Over the assets.
    double most_left_out() const;
};

/// An asset alone, and with each set of others whose share is at least `least_share`. A process that is just
/// the asset is none of its others. Throws `InputError` if a probability is 1 or more, or the scenarios are
/// too many.
FailureScenarios list_scenarios(std::span<const BranchIndex> assets,
                                std::span<const FailureProcess> processes, double lead_time_hours,
                                double least_share);

} // namespace gridrisk::outages
