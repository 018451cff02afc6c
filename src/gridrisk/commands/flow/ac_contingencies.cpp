#include "gridrisk/commands/flow/ac_contingencies.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/toml/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

constexpr std::string_view shunts_key = "contingencies.shunts";

bool has_shunt(const Bus& bus) {
    return bus.in_service() && (bus.shunt_mvar != 0 || bus.least_shunt_mvar != bus.greatest_shunt_mvar);
}

std::vector<BusIndex> chosen_shunts(const Settings& settings, const Network& network) {
    std::vector<BusIndex> chosen;
    const std::optional<std::vector<std::string>> names = settings.items(shunts_key);
    if (!names) {
        for (const BusIndex bus : network.buses.indices()) {
            if (settings.text(shunts_key) == "all" && has_shunt(network.buses[bus])) {
                chosen.push_back(bus);
            }
        }
        return chosen;
    }
    const ElementFinder finder(network);
    for (const std::string& name : *names) {
        const BusIndex bus = finder.one_bus(name, settings.where(shunts_key));
        if (!has_shunt(network.buses[bus]) || std::ranges::count(chosen, bus) > 0) {
            throw InputError(settings.where(shunts_key),
                             fmt::format("{} lists bus {}; expected buses in service that have a shunt "
                                         "susceptance, each once",
                                         shunts_key, printable(name)));
        }
        chosen.push_back(bus);
    }
    return chosen;
}

std::string violated_element(const Network& network, const Violation& violation) {
    switch (violation.kind) {
    case ViolationKind::none:
        return "";
    case ViolationKind::overload:
    case ViolationKind::angle_difference:
        return element_name(BranchIndex{violation.element});
    case ViolationKind::active_output:
        return element_name(GeneratorIndex{violation.element});
    case ViolationKind::interface:
        return network.interfaces[violation.element].name;
    default:
        return fmt::format("bus:{}", network.buses[BusIndex{violation.element}].number);
    }
}

std::string label_of(const Network& network, const Violation& violation) {
    switch (violation.kind) {
    case ViolationKind::overload:
    case ViolationKind::angle_difference:
        return ElementLabels(network).branches[BranchIndex{violation.element}];
    case ViolationKind::active_output:
        return ElementLabels(network).generators[GeneratorIndex{violation.element}];
    case ViolationKind::interface:
        return "";
    default:
        return network.buses[BusIndex{violation.element}].name;
    }
}

} // namespace

AcContingencies list_ac_contingencies(const Study& study) {
    if (!study.pair_candidates.empty()) {
        throw InputError(
            study.settings->where("contingencies.pairs"),
            "contingencies.pairs is \"riskiest\", which needs the screen of gridrisk risk; expected "
            "\"none\", \"all\", or the pairs in contingencies.joint");
    }
    AcContingencies list{
        column(study.contingencies, &Contingency::name), column(study.contingencies, &Contingency::label),
        column(study.contingencies, [](const Contingency& each) { return AcOutage(each.outage); })};
    const Network& network = study.system.network;
    for (const BusIndex bus : chosen_shunts(*study.settings, network)) {
        list.names.push_back(fmt::format("shunt:{}", network.buses[bus].number));
        list.labels.push_back(
            fmt::format("{:g} Mvar at bus {}", network.buses[bus].shunt_mvar, network.buses[bus].number));
        list.outages.emplace_back(Outage{}, std::vector{bus});
    }
    return list;
}

std::string counted_contingencies(std::size_t count) {
    return counted(count, "contingency", "contingencies");
}

NamedViolation::NamedViolation(const Network& network, const Violation& found)
    : violation(found), element(violated_element(network, found)) {}

std::string violation_text(const Network& network, const Violation& violation) {
    if (violation.kind == ViolationKind::none) {
        return "";
    }
    std::string element = violated_element(network, violation);
    if (const std::string label = label_of(network, violation); !label.empty()) {
        element += " (" + label + ")";
    }
    if (violation.kind == ViolationKind::no_solution) {
        return fmt::format("no solution: {} is {:.4g} MVA out of balance", element, violation.value);
    }
    std::string name(violation_name(violation.kind));
    std::ranges::replace(name, '_', ' ');
    return fmt::format("{} at {}: {:.6g} {}, limit {:.6g}", name, element, violation.value,
                       violation_units(violation.kind), violation.limit);
}

} // namespace gridrisk
