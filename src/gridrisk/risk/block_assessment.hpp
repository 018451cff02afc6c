#pragma once

#include "gridrisk/dispatch/outage_model.hpp"
#include "gridrisk/risk/risk_block.hpp"

#include <span>

namespace gridrisk {

/// Contingencies with their models in one period.
struct ModelledOutages {
    ModelledOutages(const DispatchModel& model, const Outage& planned, std::span<const Contingency> list);

    std::span<const Contingency> contingencies;
    std::vector<OutageModel> models;
    /// Each contingency, in one set with those that leave the same problem: a unit and the line to it, say.
    std::vector<std::vector<int>> alike;
    Islands islands;
};

/// Dispatches the intact hours of one period, takes each outage through them, and enters all in the block.
void assess_period(const DispatchModel& model, std::span<const Contingency> secured,
                   const PlannedOutage& period, const ModelledOutages& outages, RiskBlock& block);

} // namespace gridrisk
