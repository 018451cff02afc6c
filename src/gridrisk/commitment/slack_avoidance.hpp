// At its price, a little lost load, over-generation or shortfall can be cheaper than the start that would
// avoid it, and a search can also simply miss that start. So hours with a last resort are solved again at far
// higher prices, which stand in for "only if nothing else helps". The accounts keep the true prices.

#pragma once

#include "gridrisk/commitment/ramped_dispatch.hpp"

namespace gridrisk {

/// Commits ever more hours around each last resort anew, until it is gone or is shown to be unavoidable. Cbc
/// takes the parts that have at most `exact_unit_hours` free hours of units, and then all of a small problem.
Schedule avoid_slacks(const CommitmentProblem& problem, const RampedDispatch& start, int exact_unit_hours,
                      bool is_small);

/// The same for a commitment that may not change.
Schedule dispatch_avoiding_slacks(const CommitmentProblem& problem, const Schedule& start);

} // namespace gridrisk
