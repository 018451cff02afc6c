#include "gridrisk/study/load/network_review.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/topology.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

template <class Elements, class Condition>
std::vector<std::string> names_where(const Elements& elements, Condition condition) {
    std::vector<std::string> names;
    for (const auto index : elements.indices()) {
        if (elements[index].in_service && condition(elements[index])) {
            names.push_back(element_name(index));
        }
    }
    return names;
}

void review_branches(const Network& network, InputLog& log) {
    const auto warn_where = [&](bool (*condition)(const Branch&), std::string_view text) {
        if (const std::vector<std::string> names = names_where(network.branches, condition); !names.empty()) {
            log.warnings.push_back(fmt::format(
                "{} {}: {}", counted(names.size(), "branch has", "branches have"), text, listed(names)));
        }
    };
    warn_where([](const Branch& branch) { return branch.reactance_pu == 0; },
               "zero reactance, which holds both ends at one angle");
    warn_where([](const Branch& branch) { return branch.reactance_pu < 0; },
               "a negative reactance, used as given");
}

void review_islands(const Network& network, InputLog& log) {
    const Islands islands = find_islands(network);
    if (islands.count() > 1) {
        std::vector<std::string> parts(islands.count());
        for (int island = 0; island < islands.count(); ++island) {
            parts[island] = fmt::format("{} with bus {}", counted(islands.bus_count[island], "bus", "buses"),
                                        network.buses[islands.first_bus[island]].number);
        }
        log.warnings.push_back(
            fmt::format("the intact network is {} islands, each of which balances on its own: {}",
                        islands.count(), listed(parts)));
    }
}

void review_isolated_load(const Network& network, InputLog& log) {
    std::vector<std::string> buses;
    double load_mw = 0;
    for (const Bus& bus : network.buses) {
        if (!bus.in_service() && bus.load_mw != 0) {
            buses.push_back(fmt::format("bus {}", bus.number));
            load_mw += bus.load_mw;
        }
    }
    if (!buses.empty()) {
        log.warnings.push_back(fmt::format(
            "{:.1f} MW of load is on isolated (type 4) buses, and is left out: {}", load_mw, listed(buses)));
    }
}

template <class Elements>
void add_stranded(const Elements& elements, std::vector<std::string>& names) {
    for (const auto index : elements.indices()) {
        if (elements[index].stranded) {
            names.push_back(element_name(index));
        }
    }
}

void review_stranded(const Network& network, InputLog& log) {
    std::vector<std::string> names;
    add_stranded(network.branches, names);
    add_stranded(network.generators, names);
    if (!names.empty()) {
        log.warnings.push_back(
            "switched on, but on an isolated (type 4) bus, or from a bus to itself, and so out of service: " +
            listed(names));
    }
}

} // namespace

void review_network(const Network& network, InputLog& log) {
    review_islands(network, log);
    review_isolated_load(network, log);
    review_stranded(network, log);
    review_branches(network, log);
}

} // namespace gridrisk
