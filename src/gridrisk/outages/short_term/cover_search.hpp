#pragma once

// Feasibility cuts are hard constraints, so a local search repairs a shortage with the unit that covers most
// of it, whatever it costs, and seldom finds that several small units beat a large one. Here the cuts are
// soft instead. Each unit is scheduled in turn at the hours' energy prices, and earns a weight for each MW of
// shortage that it covers. The weights of short hours rise slowly, so the unit that covers them most cheaply
// starts first.
//
// Each such round gives a whole commitment, good on some days and poor on others. The stretches in which it
// differs from the best so far are tried one by one, at their true cost.

#include "gridrisk/outages/short_term/secure_search.hpp"

namespace gridrisk::outages {

/// A commitment that costs no more than `on`, apart from ramps between hours and rows that are not yet known.
std::vector<OnOff> search_covers(const CommitmentProblem& problem, std::span<const PricedHour> prices,
                                 std::vector<OnOff> on, int rounds, std::uint64_t seed);

} // namespace gridrisk::outages
