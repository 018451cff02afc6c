#pragma once

#include "gridrisk/risk/risk_engine.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

struct ExplainedCell {
    const Study& study;
    int hour;
    const Contingency& contingency;
    const CellDetail& detail;
};

/// The text lists the largest entries of each kind, and the JSON all.
std::string explanation_text(const ExplainedCell& cell);
std::string explanation_json(const ExplainedCell& cell);

} // namespace gridrisk
