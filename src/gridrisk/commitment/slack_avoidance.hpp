// A little lost load, over-generation or reserve shortfall can be cheaper, at its penalty, than the start
// that would avoid it, and a heuristic can also simply miss that start. So hours that use such a slack are
// solved again with far higher penalties, which approximate a lexicographic objective. Reported costs keep
// the true penalties.

#pragma once

#include "gridrisk/commitment/ramped_dispatch.hpp"

namespace gridrisk {

/// Commits ever more hours around each slack again, until it is gone or is proven unavoidable. Cbc takes the
/// parts that have at most `exact_unit_hours` free unit-hours, and then the whole of a small problem.
Schedule avoid_slacks(const CommitmentProblem& problem, const RampedDispatch& start, int exact_unit_hours,
                      bool is_small);

/// The same for a commitment that may not change.
Schedule dispatch_avoiding_slacks(const CommitmentProblem& problem, const Schedule& start);

} // namespace gridrisk
