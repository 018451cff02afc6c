#pragma once

#include "gridrisk/result/output.hpp"
#include "gridrisk/risk/risk_engine.hpp"

namespace gridrisk {

/// One part of a repair, with the rules that hold in it.
struct ExplainedPart {
    const PowerSystem& system;
    int hour;
    const Contingency& contingency;
    const CellDetail& detail;
};

/// What overloads, what moves and what binds, in the order of events. In `--json` the lists go under `place`.
Output findings_of(const ExplainedPart& part, const std::string& place);
std::vector<const TableSchema*> finding_tables();

} // namespace gridrisk
