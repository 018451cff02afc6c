#pragma once

#include "gridrisk/dispatch/dispatch_model.hpp"
#include "gridrisk/grid/contingency.hpp"

#include <vector>

namespace gridrisk {

/// A contingency in terms of the intact network, so that one PTDF serves them all.
///
/// An opened line is held at zero flow by a flow-cancelling transaction, which is a free variable (see
/// flow/lodf.hpp). Offers that the contingency fixes are "pinned": tripped and de-energised units at 0, and
/// de-energised loads at being shed in full.
struct ContingencyModel {
    std::vector<int> pinned_offers;
    std::vector<GeneratorIndex> lost_generators;
    std::vector<BusIndex> de_energised_buses;

    /// Those of planned outages come first.
    std::vector<int> opened_lines;
    int planned_transactions = 0;
    /// Held at zero flow with no transaction: they lead to a part that must balance on its own, or have zero
    /// reactance and ends that other such branches still tie together.
    std::vector<int> blocked_lines;
    /// De-energised lines around which a phase shifter would still drive a flow.
    std::vector<int> ignored_lines;

    bool expressible = true;  ///< False for the rare contingency that these terms cannot describe.
    bool already_out = false; ///< All of its elements are in the planned outage.
};

/// The model of the branches of a planned outage. Its units and links are a matter of their ranges.
ContingencyModel model_planned_branches(const DispatchModel& model, std::span<const BranchIndex> planned);

/// Models contingencies that come on top of a planned outage, which may be empty.
class ContingencyModeller {
public:
    ContingencyModeller(const DispatchModel& model, const Outage& planned);

    ContingencyModel model(const Outage& outage) const;
    /// Of the network without the planned outage's elements.
    const Islands& islands() const { return islands_; }

private:
    Outage still_in_service(const Outage& outage) const;
    bool has_nothing_to_balance(std::span<const BusIndex> part) const;
    void de_energise(Outage& lost, ContingencyModel& result) const;

    const DispatchModel& model_;
    std::vector<BranchIndex> planned_branches_;
    ContingencyModel planned_;
    Network network_; ///< Without the planned outage's elements.
    Islands islands_;
    Bridges bridges_;
    bool has_shifters_ = false;
    PerBus<std::uint8_t> roles_; ///< Whether each can supply or draw power, if islands supply themselves.
};

} // namespace gridrisk
