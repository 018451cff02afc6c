#pragma once

#include "gridrisk/core/hour_range.hpp"
#include "gridrisk/io/settings.hpp"

namespace gridrisk {

class StudyRun;
struct Study;

std::vector<StudyKey> ac_risk_keys();

bool asks_for_ac_risk(const Study& study);

/// Throws `InputError` if the keys of the AC mode do not fit the study's rules or these hours.
void check_ac_risk(const Study& study, HourRange hours);

/// For the summary of `risk`.
struct AcRiskBrief {
    std::string text;
    std::string json = "null";
    std::int64_t failed_cells = 0;
};

/// Prices the cells that the keys choose, if any, on the AC network. It comes after the DC cells are in the
/// result, and adds to that. Collective; the brief is rank 0's.
AcRiskBrief assess_ac_cells(StudyRun& run, HourRange hours);

} // namespace gridrisk
