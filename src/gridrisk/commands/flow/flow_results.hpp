#pragma once

#include "gridrisk/commands/flow/ac_contingencies.hpp"
#include "gridrisk/flow/contingency_screen.hpp"
#include "gridrisk/result/output.hpp"

namespace gridrisk {

/// The power flows of a study: the intact one, and one after each contingency.
struct PowerFlows {
    /// Solves the intact one.
    PowerFlows(const Network& solved, const FlowSetup& rules, const AcContingencies& list);

    const Network& network;
    const FlowSetup& setup;
    const AcContingencies& contingencies;
    AcFlow intact;
    FlowSummary summary;
    std::vector<Violation> violations;
    std::vector<ScreenedContingency>
        screened; ///< Empty if the intact flow has no solution to start them from.

    std::int64_t number_of(BusIndex bus) const { return network.buses[bus].number; }
};

std::vector<const TableSchema*> flow_tables();

/// Without `is_whole` it has only what a sweep keeps.
Output flow_output(const std::string& study, const PowerFlows& flows, bool is_whole);

std::string flow_text(const std::string& study, const PowerFlows& flows);

} // namespace gridrisk
