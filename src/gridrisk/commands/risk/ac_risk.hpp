#pragma once

#include "gridrisk/commands/risk/hourly_risk.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

std::vector<StudyKey> ac_risk_keys();
std::vector<const TableSchema*> ac_risk_tables();

bool asks_for_ac_risk(const Settings& settings);

/// Throws `InputError` if the keys of the AC mode do not fit the study's rules or these hours.
void check_ac_risk(const Study& study, HourRange hours);

/// Prices the cells that the keys choose, if any, on the AC network. It reads the DC cells from the run's
/// file. Collective; the output is rank 0's.
Output assess_ac_cells(Run& run, const Study& study, const RiskLayout& layout);

} // namespace gridrisk
