#pragma once

#include "gridrisk/opf/contingency_flow.hpp"
#include "gridrisk/opf/scopf_problem.hpp"

namespace gridrisk {

/// What a power flow finds after a contingency, with the controls at their best.
struct CheckedContingency {
    Violation worst; ///< Of kind `none` if all limits hold.
    double dark_load_mw = 0;
    std::int32_t needed_opf = 0;
};

struct CheckedState {
    CheckedContingency summary;
    AcFlow flow;
};

/// Set points within the units' ramp range of a dispatch, and well inside the limits of the intact network.
/// Most contingencies are harmless from there, which a power flow alone can show.
OpfPoint find_central_point(const ScopfProblem& problem, const OpfPoint& dispatch);

/// Checks contingencies against one dispatch. The last word is always a power flow's.
class ContingencyCheck {
public:
    /// For preventive security the central point is the dispatch itself. The problem must outlive this.
    ContingencyCheck(const ScopfProblem& problem, const OpfPoint& dispatch, const OpfPoint& central);
    ContingencyCheck(const ContingencyCheck&) = delete;
    ContingencyCheck& operator=(const ContingencyCheck&) = delete;

    CheckedState check(const AcOutage& contingency);
    /// With the controls that a master problem chose for it.
    CheckedState confirm(const AcOutage& contingency, const OpfPoint& point) const;

private:
    std::optional<CheckedState> screen(const AcOutage& contingency);
    Network flow_network(Network network, const OpfPoint* point) const;
    AcFlowOptions screen_options(bool rises) const;
    CheckedState judge(const Network& after, const OpfPoint* point) const;

    const ScopfProblem& problem_;
    Network dispatched_;
    Network central_;
    /// Units share a shortfall by their room to rise, and a surplus by their room to fall.
    ContingencyFlows rising_;
    std::optional<ContingencyFlows> falling_;
};

} // namespace gridrisk
