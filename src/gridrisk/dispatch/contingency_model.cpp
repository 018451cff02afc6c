#include "gridrisk/dispatch/contingency_model.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>

namespace gridrisk {

namespace {

bool shifts_phase(const Branch& branch) {
    return branch.shift_rad != 0 || branch.least_shift_rad != branch.greatest_shift_rad;
}

/// Those of the `opened` branches that are not `loop_branches` lead to parts that are cut off.
void open_lines(const DispatchModel& model, std::span<const BranchIndex> opened,
                const std::vector<BranchIndex>& loop_branches, bool parts_stay_energised,
                ContingencyModel& result) {
    for (const BranchIndex branch : opened) {
        const bool in_loop = contains(loop_branches, branch);
        if (is_tied_without(model.system.network, branch, {&branch, 1}) ||
            (parts_stay_energised && !in_loop)) {
            result.blocked_lines.push_back(model.ptdf.line_of(branch));
        } else if (in_loop) {
            result.opened_lines.push_back(model.ptdf.line_of(branch));
        }
    }
}

/// Whether opening them all breaks a loop of zero reactances so that its buses no longer share an angle.
bool unties_a_loop(const Network& network, std::span<const BranchIndex> opened) {
    return std::ranges::any_of(opened, [&](BranchIndex branch) {
        return is_tied_without(network, branch, {&branch, 1}) && !is_tied_without(network, branch, opened);
    });
}

Network without(Network network, const Outage& outage) {
    for (const BranchIndex branch : outage.branches) {
        network.branches[branch].in_service = false;
    }
    for (const GeneratorIndex generator : outage.generators) {
        network.generators[generator].in_service = false;
    }
    for (const LinkIndex link : outage.links) {
        network.links[link].in_service = false;
    }
    return network;
}

enum BusRoles : std::uint8_t { supplies = 1, draws = 2, needs_balance = supplies | draws };

/// A unit that costs anything while it gives nothing, and a phase shift, matter even in a part with no load.
PerBus<std::uint8_t> bus_roles(const DispatchModel& model, const Network& network) {
    const Offers& offers = model.offers;
    PerBus<std::uint8_t> roles(network.buses.size(), 0);
    for (const BusIndex bus : network.buses.indices()) {
        if (const int load = offers.of_load(bus); load != Offers::none) {
            roles[bus] = offers.at_zero()[load].low_mw < 0 ? needs_balance : draws;
        }
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const Generator& unit = network.generators[index]; unit.in_service) {
            const auto is_free_when_idle = [&](int offer) {
                return offers.at_zero()[offer].low_mw == 0 && offers.at_zero()[offer].cost == 0;
            };
            const bool only_supplies = !offers.has_constant_costs() &&
                                       std::ranges::all_of(offers.all_of_generator(index), is_free_when_idle);
            roles[unit.bus] |= only_supplies ? supplies : needs_balance;
        }
    }
    for (const Link& link : network.links) {
        if (link.in_service) {
            roles[link.from] = roles[link.to] = needs_balance;
        }
    }
    for (const Branch& branch : network.branches) {
        if (branch.in_service &&
            (shifts_phase(branch) || (model.has_zero_impedance_loops && branch.reactance_pu == 0))) {
            roles[branch.from] = roles[branch.to] = needs_balance;
        }
    }
    return roles;
}

} // namespace

ContingencyModel model_planned_branches(const DispatchModel& model, std::span<const BranchIndex> planned) {
    ContingencyModel result;
    if (!planned.empty()) {
        const Network& network = model.system.network;
        open_lines(model, planned, separate(network, model.islands, planned).loop_branches, true, result);
        result.planned_transactions = static_cast<int>(result.opened_lines.size());
        result.expressible = !unties_a_loop(network, planned);
    }
    return result;
}

ContingencyModeller::ContingencyModeller(const DispatchModel& model, const Outage& planned)
    : model_(model), planned_branches_(planned.branches),
      planned_(model_planned_branches(model, planned.branches)),
      network_(without(model.system.network, planned)), islands_(find_islands(network_)), bridges_(network_),
      has_shifters_(std::ranges::any_of(network_.branches, shifts_phase)) {
    if (model.system.rules.islands_supply_themselves) {
        roles_ = bus_roles(model, network_);
    }
}

Outage ContingencyModeller::still_in_service(const Outage& outage) const {
    Outage left = outage;
    std::erase_if(left.branches, [&](BranchIndex branch) { return !network_.branches[branch].in_service; });
    std::erase_if(left.generators,
                  [&](GeneratorIndex generator) { return !network_.generators[generator].in_service; });
    std::erase_if(left.links, [&](LinkIndex link) { return !network_.links[link].in_service; });
    return left;
}

// Such a part costs the same energised or not, and pinning its offers is quicker than balancing it.
bool ContingencyModeller::has_nothing_to_balance(std::span<const BusIndex> part) const {
    const auto any_has = [&](BusRoles role) {
        return std::ranges::any_of(part, [&](BusIndex bus) { return (roles_[bus] & role) != 0; });
    };
    return !any_has(supplies) || !any_has(draws);
}

ContingencyModel ContingencyModeller::model(const Outage& outage) const {
    Outage lost = still_in_service(outage);
    ContingencyModel result = planned_;
    result.already_out = lost.branches.empty() && lost.generators.empty() && lost.links.empty();

    Separation separation = lost.branches.size() > 1 ? separate(network_, islands_, lost.branches)
                            : lost.branches.empty()  ? Separation()
                                                     : bridges_.separate(lost.branches.front());
    const DispatchRules& rules = model_.system.rules;
    const bool parts_stay_energised = rules.islands_supply_themselves &&
                                      rules.severity != Severity::overload &&
                                      !has_nothing_to_balance(separation.de_energised_buses);
    open_lines(model_, lost.branches, separation.loop_branches, parts_stay_energised, result);
    std::vector<BranchIndex> all_opened = planned_branches_;
    all_opened.insert(all_opened.end(), lost.branches.begin(), lost.branches.end());
    result.expressible = !unties_a_loop(model_.system.network, all_opened);
    if (!parts_stay_energised && !separation.de_energised_buses.empty()) {
        result.de_energised_buses = std::move(separation.de_energised_buses);
        de_energise(lost, result);
    }

    for (const GeneratorIndex generator : lost.generators) {
        std::ranges::copy(model_.offers.all_of_generator(generator),
                          std::back_inserter(result.pinned_offers));
    }
    for (const LinkIndex link : lost.links) {
        result.pinned_offers.push_back(model_.offers.of_link(link));
    }
    result.lost_generators = std::move(lost.generators);
    return result;
}

void ContingencyModeller::de_energise(Outage& lost, ContingencyModel& result) const {
    std::vector<char> de_energised(network_.buses.size(), 0);
    const auto is_de_energised = [&](BusIndex bus) { return de_energised[position(bus)] != 0; };
    for (const BusIndex bus : result.de_energised_buses) {
        de_energised[position(bus)] = 1;
        if (model_.offers.of_load(bus) != Offers::none) {
            result.pinned_offers.push_back(model_.offers.of_load(bus));
        }
    }
    for (const GeneratorIndex index : network_.generators.indices()) {
        const Generator& generator = network_.generators[index];
        if (is_de_energised(generator.bus) && generator.in_service && !contains(lost.generators, index)) {
            lost.generators.push_back(index);
        }
    }
    for (const LinkIndex index : network_.links.indices()) {
        const Link& link = network_.links[index];
        if (link.in_service && (is_de_energised(link.from) || is_de_energised(link.to)) &&
            !contains(lost.links, index)) {
            lost.links.push_back(index);
        }
    }
    if (!has_shifters_ && !model_.has_zero_impedance_loops) {
        return;
    }
    bool flows_remain = false;
    for (const BranchIndex index : network_.branches.indices()) {
        const Branch& branch = network_.branches[index];
        if (branch.in_service && is_de_energised(branch.from) && !contains(lost.branches, index)) {
            result.ignored_lines.push_back(model_.ptdf.line_of(index));
            flows_remain = flows_remain || shifts_phase(branch) || branch.reactance_pu == 0;
        }
    }
    if (!flows_remain) {
        result.ignored_lines.clear();
    } else if (!network_.interfaces.empty()) {
        result.expressible = false; // An interface would count those flows.
    }
}

} // namespace gridrisk
