#pragma once

#include "gridrisk/opf/contingency_flow.hpp"
#include "gridrisk/opf/secure_problem.hpp"

namespace gridrisk {

/// What a power flow finds after an outage, with the controls at their best.
struct CheckedOutage {
    Violation worst; ///< Of kind `none` if all limits hold.
    double dark_load_mw = 0;
    std::int32_t needed_opf = 0;
};

struct CheckedState {
    CheckedOutage summary;
    AcFlow flow;
};

/// Set points within the units' reach of a dispatch, and well inside the limits of the intact network. Most
/// outages are harmless from there, which a power flow alone can show.
OpfPoint find_refuge(const SecureProblem& problem, const OpfPoint& dispatch);

/// Checks outages against one dispatch. The last word is always a power flow's.
class ContingencyCheck {
public:
    /// For preventive security the refuge is the dispatch itself. The problem must outlive this.
    ContingencyCheck(const SecureProblem& problem, const OpfPoint& dispatch, const OpfPoint& refuge);
    ContingencyCheck(const ContingencyCheck&) = delete;
    ContingencyCheck& operator=(const ContingencyCheck&) = delete;

    CheckedState check(const AcOutage& outage);
    /// With the controls that a master problem chose for it.
    CheckedState confirm(const AcOutage& outage, const OpfPoint& point) const;

private:
    std::optional<CheckedState> screen(const AcOutage& outage);
    Network flow_network(Network network, const OpfPoint* point) const;
    AcFlowOptions screen_options(bool rises) const;
    CheckedState judge(const Network& after, const OpfPoint* point) const;

    const SecureProblem& problem_;
    Network dispatched_;
    Network refuge_;
    /// Units share a shortfall by their room to rise, and a surplus by their room to fall.
    OutageFlows rising_;
    std::optional<OutageFlows> falling_;
};

} // namespace gridrisk
