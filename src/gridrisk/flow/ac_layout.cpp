#include "gridrisk/flow/ac_layout.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

namespace gridrisk {

namespace {

template <class Index>
bool is_lost(const std::vector<Index>& lost, Index index) {
    return std::ranges::find(lost, index) != lost.end();
}

/// The parts that the contingency leaves, without the buses that it de-energises.
Islands surviving_parts(const Network& network, const Outage& outage, bool islands_supply_themselves) {
    Islands parts = find_islands(network, outage.branches);
    if (!islands_supply_themselves && !outage.branches.empty() && parts.count() > 1) {
        for (const BusIndex bus :
             separate(network, find_islands(network), outage.branches).de_energised_buses) {
            parts.of_bus[bus] = Islands::none;
        }
    }
    return parts;
}

class LayoutBuilder {
public:
    LayoutBuilder(const Network& network, const Outage& outage, const AcFlowOptions& options)
        : network_(network), outage_(outage), options_(options) {}

    FlowLayout build() {
        const Islands parts = surviving_parts(network_, outage_, options_.islands_supply_themselves);
        for (const GeneratorIndex index : network_.generators.indices()) {
            const Generator& unit = network_.generators[index];
            layout_.runs.push_back(unit.in_service && parts.of_bus[unit.bus] != Islands::none &&
                                   !is_lost(outage_.generators, index));
        }
        add_buses(parts);
        add_links(); // First, so that a unit's set point overrides a terminal's.
        add_units();
        share_slack();
        add_ties();
        return std::move(layout_);
    }

private:
    std::vector<std::optional<BusIndex>> choose_references(const Islands& parts) const {
        PerBus<std::optional<double>> capacity_mw(network_.buses.size());
        for (const GeneratorIndex index : network_.generators.indices()) {
            if (const Generator& unit = network_.generators[index]; layout_.runs[index] != 0) {
                capacity_mw[unit.bus] = capacity_mw[unit.bus].value_or(0) + unit.max_mw;
            }
        }
        const auto merit = [&](BusIndex bus) {
            const BusType type = network_.buses[bus].type;
            return type == BusType::reference ? std::tuple(true, true, true, 0.0)
                                              : std::tuple(false, *capacity_mw[bus] > 0,
                                                           type == BusType::generator, *capacity_mw[bus]);
        };
        std::vector<std::optional<BusIndex>> chosen(parts.count());
        for (const BusIndex bus : network_.buses.indices()) {
            if (capacity_mw[bus]) {
                std::optional<BusIndex>& best = chosen[parts.of_bus[bus]];
                best = !best || merit(bus) > merit(*best) ? bus : best;
            }
        }
        return chosen;
    }

    void add_buses(const Islands& parts) {
        std::vector<int> island_of_part;
        for (const std::optional<BusIndex>& reference : choose_references(parts)) {
            island_of_part.push_back(reference ? static_cast<int>(layout_.references.size()) : Islands::none);
            if (reference) {
                layout_.references.push_back(*reference);
            }
        }
        layout_.buses.resize(network_.buses.size());
        for (const BusIndex index : network_.buses.indices()) {
            if (parts.of_bus[index] != Islands::none &&
                island_of_part[parts.of_bus[index]] != Islands::none) {
                layout_.buses[index].island = island_of_part[parts.of_bus[index]];
                inject(index, -Complex(network_.buses[index].load_mw, network_.buses[index].load_mvar));
            }
        }
    }

    void inject(BusIndex bus, Complex power_mva) {
        layout_.buses[bus].injection += power_mva / network_.base_mva;
    }

    void regulate(const Regulator& source, double setpoint_pu) {
        BusSchedule& bus = layout_.buses[source.bus];
        bus.regulates = true;
        bus.setpoint_pu = setpoint_pu;
        bus.min_q += source.min_mvar / network_.base_mva;
        bus.max_q += source.max_mvar / network_.base_mva;
        layout_.regulators.push_back(source);
    }

    void add_terminal(Regulator::Kind kind, LinkIndex link, BusIndex bus, const Link::Terminal& terminal) {
        if (terminal.min_mvar < terminal.max_mvar && terminal.voltage_setpoint_pu > 0) {
            regulate({kind, position(link), bus, terminal.min_mvar, terminal.max_mvar},
                     terminal.voltage_setpoint_pu);
        } else {
            inject(bus, {0, terminal.output_mvar});
        }
    }

    void add_links() {
        for (const LinkIndex index : network_.links.indices()) {
            const Link& link = network_.links[index];
            layout_.carries.push_back(link.in_service && !is_lost(outage_.links, index) &&
                                      layout_.buses[link.from].is_live() && layout_.buses[link.to].is_live());
            if (layout_.carries[index] != 0) {
                inject(link.from, -link.flow_mw);
                inject(link.to, delivered_mw(link, link.flow_mw));
                add_terminal(Regulator::Kind::link_from, index, link.from, link.from_terminal);
                add_terminal(Regulator::Kind::link_to, index, link.to, link.to_terminal);
            }
        }
    }

    bool is_reference(BusIndex bus) const { return layout_.references[layout_.buses[bus].island] == bus; }

    void add_units() {
        for (const GeneratorIndex index : network_.generators.indices()) {
            const Generator& unit = network_.generators[index];
            if (layout_.runs[index] == 0) {
                continue;
            }
            inject(unit.bus, unit.output_mw);
            if (network_.buses[unit.bus].type != BusType::load || is_reference(unit.bus)) {
                regulate(
                    {Regulator::Kind::generator, position(index), unit.bus, unit.min_mvar, unit.max_mvar},
                    unit.voltage_setpoint_pu > 0 ? unit.voltage_setpoint_pu : 1);
            } else {
                inject(unit.bus, {0, unit.output_mvar});
            }
        }
    }

    /// Without weights the first unit at the reference bus takes it all, as in MATPOWER.
    void share_slack() {
        PerGenerator<double>& share = layout_.slack_share = options_.slack_weights;
        share.resize(network_.generators.size());
        std::vector<double> totals(layout_.references.size());
        const auto total = [&](GeneratorIndex index) -> double& {
            return totals[layout_.buses[network_.generators[index].bus].island];
        };
        for (const GeneratorIndex index : network_.generators.indices()) {
            if (layout_.runs[index] != 0) {
                total(index) += share[index];
            } else {
                share[index] = 0;
            }
        }
        for (const GeneratorIndex index : network_.generators.indices()) {
            if (layout_.runs[index] != 0 && total(index) == 0 &&
                is_reference(network_.generators[index].bus)) {
                total(index) = share[index] = 1;
            }
        }
        for (const GeneratorIndex index : network_.generators.indices()) {
            if (const BusIndex bus = network_.generators[index].bus; share[index] != 0) {
                share[index] /= total(index);
                layout_.buses[bus].slack_share += share[index];
                layout_.shares_slack = layout_.shares_slack || !is_reference(bus);
            }
        }
    }

    void add_ties() {
        for (const BranchIndex index : network_.branches.indices()) {
            const Branch& branch = network_.branches[index];
            if (is_tie(branch) && branch.in_service && layout_.buses[branch.from].is_live() &&
                !is_lost(outage_.branches, index)) {
                layout_.ties.push_back(index);
            }
        }
        if (!layout_.ties.empty()) {
            agree_on_setpoints();
        }
    }

    /// Tied buses have one voltage, but for the taps. The first of them that regulates sets it.
    void agree_on_setpoints() {
        PerBus<std::vector<std::pair<BusIndex, double>>> tied(network_.buses.size());
        for (const BranchIndex index : layout_.ties) {
            const Branch& tie = network_.branches[index];
            tied[tie.from].emplace_back(tie.to, 1 / tie.tap);
            tied[tie.to].emplace_back(tie.from, tie.tap);
        }
        for (const BusIndex first : network_.buses.indices()) {
            std::vector<BusIndex> waiting;
            if (layout_.buses[first].regulates && !tied[first].empty()) {
                waiting.push_back(first);
            }
            while (!waiting.empty()) {
                const BusIndex bus = waiting.back();
                waiting.pop_back();
                for (const auto& [other, ratio] : std::exchange(tied[bus], {})) {
                    if (!tied[other].empty()) {
                        layout_.buses[other].setpoint_pu = ratio * layout_.buses[bus].setpoint_pu;
                        waiting.push_back(other);
                    }
                }
            }
        }
    }

    const Network& network_;
    const Outage& outage_;
    const AcFlowOptions& options_;
    FlowLayout layout_;
};

} // namespace

PerGenerator<double> capacity_weights(const Network& network) {
    PerGenerator<double> weights;
    for (const Generator& unit : network.generators) {
        weights.push_back(unit.max_mw > std::max(unit.min_mw, 0.0) ? unit.max_mw : 0);
    }
    return weights;
}

FlowLayout lay_out(const Network& network, const Outage& outage, const AcFlowOptions& options) {
    return LayoutBuilder(network, outage, options).build();
}

Network network_after(const Network& network, const AcOutage& outage, bool islands_supply_themselves) {
    const FlowLayout layout =
        lay_out(network, outage, {.islands_supply_themselves = islands_supply_themselves});
    Network after = network;
    for (const BusIndex index : after.buses.indices()) {
        BusType& type = after.buses[index].type;
        if (!layout.buses[index].is_live()) {
            type = BusType::isolated;
        } else if (layout.references[layout.buses[index].island] == index) {
            type = BusType::reference;
        } else if (type == BusType::reference) {
            type = BusType::generator;
        }
    }
    for (const BranchIndex index : after.branches.indices()) {
        Branch& branch = after.branches[index];
        branch.in_service =
            branch.in_service && layout.buses[branch.from].is_live() && !is_lost(outage.branches, index);
    }
    for (const GeneratorIndex index : after.generators.indices()) {
        after.generators[index].in_service = layout.runs[index] != 0;
    }
    for (const LinkIndex index : after.links.indices()) {
        after.links[index].in_service = layout.carries[index] != 0;
    }
    for (const BusIndex index : outage.shunts) {
        Bus& bus = after.buses[index];
        bus.shunt_mvar = bus.least_shunt_mvar = bus.greatest_shunt_mvar = 0;
    }
    for (Interface& interface : after.interfaces) {
        std::erase_if(interface.terms,
                      [&](const Interface::Term& term) { return !after.branches[term.branch].in_service; });
    }
    return after;
}

namespace {

/// The regulators of one bus.
struct ReactiveRange {
    double unbounded_mvar = 0; ///< Stands in for an infinite limit: more than all else at the bus together.
    double least_mvar = 0;
    double width_mvar = 0;
    int count = 0;

    double bounded(double limit_mvar) const {
        return std::clamp(limit_mvar, -unbounded_mvar, unbounded_mvar);
    }
};

double finite_size(double limit) {
    return std::isfinite(limit) ? std::abs(limit) : 0;
}

void set_output(const Regulator& source, double output_mvar, AcFlow& flow) {
    switch (source.kind) {
    case Regulator::Kind::generator:
        flow.generation_mva[GeneratorIndex{source.element}].imag(output_mvar);
        break;
    case Regulator::Kind::link_from:
        flow.link_mva[LinkIndex{source.element}].from_mva.imag(-output_mvar);
        break;
    case Regulator::Kind::link_to:
        flow.link_mva[LinkIndex{source.element}].to_mva.imag(-output_mvar);
        break;
    }
}

} // namespace

AcFlow scheduled_flow(const Network& network, const FlowLayout& layout, std::span<const double> imbalance) {
    AcFlow flow;
    flow.references = layout.references;
    flow.runs = layout.runs;
    flow.carries = layout.carries;
    flow.closed.resize(network.branches.size());
    flow.voltage_pu.resize(network.buses.size());
    flow.angle_rad.resize(network.buses.size());
    flow.role.resize(network.buses.size(), BusRole::de_energised);
    flow.branch_mva.resize(network.branches.size());
    flow.generation_mva.resize(network.generators.size());
    flow.link_mva.resize(network.links.size());
    for (const BusIndex bus : network.buses.indices()) {
        if (layout.buses[bus].is_live()) {
            flow.role[bus] = layout.buses[bus].regulates ? BusRole::regulated : BusRole::load;
        } else if (network.buses[bus].in_service()) {
            flow.dark_load_mw += std::max(0.0, network.buses[bus].load_mw);
        }
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const Generator& unit = network.generators[index]; layout.runs[index] != 0) {
            const double slack = layout.slack_share[index] * imbalance[layout.buses[unit.bus].island];
            flow.generation_mva[index] = {unit.output_mw + slack * network.base_mva, unit.output_mvar};
        }
    }
    for (const LinkIndex index : network.links.indices()) {
        if (const Link& link = network.links[index]; layout.carries[index] != 0) {
            flow.link_mva[index] = {{link.flow_mw, -link.from_terminal.output_mvar},
                                    {-delivered_mw(link, link.flow_mw), -link.to_terminal.output_mvar}};
        }
    }
    return flow;
}

void share_reactive_power(const FlowLayout& layout, const PerBus<double>& supplied_mvar, AcFlow& flow) {
    PerBus<ReactiveRange> ranges(layout.buses.size());
    for (const Regulator& source : layout.regulators) {
        ranges[source.bus].unbounded_mvar +=
            std::abs(supplied_mvar[source.bus]) + finite_size(source.min_mvar) + finite_size(source.max_mvar);
    }
    for (const Regulator& source : layout.regulators) {
        ReactiveRange& range = ranges[source.bus];
        range.least_mvar += range.bounded(source.min_mvar);
        range.width_mvar += range.bounded(source.max_mvar) - range.bounded(source.min_mvar);
        ++range.count;
    }
    for (const Regulator& source : layout.regulators) {
        const ReactiveRange& range = ranges[source.bus];
        const double least = range.bounded(source.min_mvar);
        const double share = range.width_mvar > 0
                                 ? (range.bounded(source.max_mvar) - least) / range.width_mvar
                                 : 1.0 / range.count;
        set_output(source, least + share * (supplied_mvar[source.bus] - range.least_mvar), flow);
    }
}

void store_solution(const AcFlow& flow, Network& network) {
    for (const BusIndex bus : network.buses.indices()) {
        if (flow.role[bus] != BusRole::de_energised) {
            network.buses[bus].voltage_pu = flow.voltage_pu[bus];
            network.buses[bus].angle_rad = flow.angle_rad[bus];
        }
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        if (Generator& unit = network.generators[index]; unit.in_service) {
            unit.output_mw = flow.generation_mva[index].real();
            unit.output_mvar = flow.generation_mva[index].imag();
        }
    }
    for (const LinkIndex index : network.links.indices()) {
        if (Link& link = network.links[index]; link.in_service) {
            link.from_terminal.output_mvar = -flow.link_mva[index].from_mva.imag();
            link.to_terminal.output_mvar = -flow.link_mva[index].to_mva.imag();
        }
    }
}

} // namespace gridrisk
