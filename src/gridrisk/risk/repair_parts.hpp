#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/risk/risk_block.hpp"

#include <span>

namespace gridrisk {

/// The lasting part of some contingencies in one interval.
struct LastingCells {
    RiskBlock block;
    std::vector<int> places; ///< Of the block's columns in the list of contingencies.
};

/// The two parts of some hours' cells. A cell that is not among the lasting ones is the same in both.
struct RepairParts {
    RiskBlock first;
    std::vector<LastingCells> lasting;
};

/// Each contingency's w.
std::vector<double> emergency_shares(const DispatchRules& rules, std::span<const Contingency> contingencies);

/// Turns the cells of the first hours into means over the repairs.
RiskBlock over_repairs(RiskBlock first, std::span<const LastingCells> lasting,
                       std::span<const double> shares);

} // namespace gridrisk
