#include "gridrisk/flow/ac_results.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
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
    flow.role.resize(network.buses.size(), BusRole::dark);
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
        if (flow.role[bus] != BusRole::dark) {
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
