#pragma once

#include "gridrisk/risk/risk_engine.hpp"

namespace gridrisk {

struct ExplainedCell {
    const PowerSystem& system;
    int hour;
    const Contingency& contingency;
    CellDetail first;
    std::optional<CellDetail> lasting; ///< If the rest of the repair is another problem.

    /// The mean over the repair.
    double consequence() const;
};

/// The text lists the largest entries of each kind, and the JSON all.
std::string explanation_text(const ExplainedCell& cell);
std::string explanation_json(const ExplainedCell& cell);

} // namespace gridrisk
