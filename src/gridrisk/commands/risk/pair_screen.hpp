#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/parallel/bytes.hpp"

#include <cstdint>

namespace gridrisk {

class StudyRun;
struct Stage;
struct Study;

/// What the screen found. Risks are estimates for all of the hours.
struct PairScreen {
    std::int64_t pairs = 0;
    std::int64_t hours = 0; ///< On which each pair was assessed.
    std::int64_t kept = 0;
    std::int64_t failed_pairs = 0; ///< With a cell that has no value.
    double risk = 0;
    double kept_risk = 0;
};

/// Assesses every pair of the study's `pair_candidates` on a sample of `hours`, and adds the riskiest to its
/// contingencies, with a few of any that failed. Collective, and the same on every rank.
PairScreen screen_pairs(StudyRun& run, HourRange hours);

/// The same in two steps, for a sweep. The first is collective, and the study must outlive its stage.
Stage pair_screen_stage(const Study& study, HourRange hours);
PairScreen add_screened_pairs(Study& study, const Bytes& handed);

} // namespace gridrisk
