#pragma once

// A bound on the cost of every placement. Take the prices of a Lagrangian bound L, and let c(g, h, level) be
// unit g's net cost at them. Add and subtract c: the cost of any schedule is the sum of
//
//     each unit's switching costs + its c in each hour,     which is at least that unit's part of L, and
//     each hour's true cost - the c of its units' levels,   which is at least phi(h, S),
//
// where S is the set of tasks under way and phi is the least of that difference over the convex hull of each
// unit's levels, within the rows of that network: a small LP. So the cost is at least L plus the sum over the
// hours of delta(h, S) = phi(h, S) - the hour's own part of L. Giving each task in S the least share
// delta / |S| that it could have makes this a sum over the tasks, and each takes its cheapest window.

#include "gridrisk/outages/short_term/placer.hpp"
#include "gridrisk/outages/short_term/secure_search.hpp"

namespace gridrisk::outages {

/// Unless `thorough`, it takes delta = 0 where the prices show that it is no less. It changes what is out in
/// the block's hours.
double placement_bound(SecureBlock& block, std::span<const BlockTask> tasks, const PricedBound& priced,
                       bool thorough);

} // namespace gridrisk::outages
