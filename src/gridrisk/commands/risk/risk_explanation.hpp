#pragma once

#include "gridrisk/result/output.hpp"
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
Output explanation(const ExplainedCell& cell);
std::vector<const TableSchema*> explanation_tables();

} // namespace gridrisk
