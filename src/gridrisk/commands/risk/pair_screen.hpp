#pragma once

#include "gridrisk/engine/run.hpp"
#include "gridrisk/risk/sample_hours.hpp"
#include "gridrisk/study/study.hpp"

#include <cstdint>
#include <vector>

namespace gridrisk {

/// What the screen of pairs of branches found. Risks are estimates for all of the hours.
struct PairScreen {
    std::vector<SampleHour> sample; ///< The hours on which each pair was assessed; none if none was.
    std::int64_t pairs = 0;
    std::int64_t kept = 0;
    std::int64_t failed_pairs = 0; ///< With a cell that has no value.
    double risk = 0;
    double kept_risk = 0;
};

/// Assesses every pair of the study's `pair_candidates`, if it has any, on a sample of `hours`, and adds the
/// riskiest to its contingencies, with a few of any that failed. Jobs with the same study and hours share one
/// screen. Collective, and the same on every rank.
PairScreen screen_pairs(Run& run, Study& study, HourRange hours);

/// Its tables and a paragraph; nothing if there was no screen.
Output pair_screen_output(const PairScreen& screen, Severity severity);
std::vector<const TableSchema*> pair_screen_tables();

} // namespace gridrisk
