#pragma once

#include "gridrisk/flow/ac_violations.hpp"
#include "gridrisk/opf/opf_point.hpp"

namespace gridrisk {

/// MATPOWER writes one as a unit that can only consume.
inline bool is_dispatchable_load(const Generator& unit) {
    return unit.min_mw < 0 && unit.max_mw == 0;
}

/// A unit that holds its bus's voltage: one with a reactive range that is not a dispatchable load.
bool holds_voltage(const Generator& unit);

/// Takes what a point sheds and imports off the loads.
void net_out_loads(const OpfPoint& point, std::span<const Interchange> interchanges, Network& network);

/// Turns an OPF's stored solution into the set points of a power flow. Whatever the case's bus types, a bus
/// is regulated just where a unit holds its voltage.
Network as_set_points(Network network);

/// The positive load of the buses that are in service in the first network alone.
double deenergised_load_mw(const Network& before, const Network& after);

/// The worst violation of a power flow, or one of kind `none`.
Violation worst_violation(const Network& network, const AcFlow& flow, const LimitRules& rules);

/// Power flows after contingencies from one set of set points, in either model.
class ContingencyFlows {
public:
    /// The network must outlive this.
    ContingencyFlows(const Network& network, NetworkModel model, AcFlowOptions options);

    const AcFlow& intact() const { return intact_; }
    AcFlow after(const AcOutage& contingency);

private:
    const Network& network_;
    AcFlowOptions options_;
    std::optional<AcPowerFlow> solver_; ///< Of the AC model.
    AcFlow intact_;
};

} // namespace gridrisk
