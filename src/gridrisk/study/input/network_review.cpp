#include "gridrisk/study/input/network_review.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/dispatch/cost_curve.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/topology.hpp"

#include <algorithm>
#include <cmath>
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
    warn_where([](const Branch& branch) { return branch.rate_a_mw == 0; },
               "no rate A, and so no limit unless rate C gives one after an outage");
    warn_where(
        [](const Branch& branch) { return branch.rate_c_mw > 0 && branch.rate_c_mw < branch.rate_a_mw; },
        "rate C below rate A, so that any outage tightens the limit");
}

void review_costs(const Network& network, const DispatchRules& rules, const std::string& file,
                  InputLog& log) {
    std::vector<std::string> not_convex;
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& generator = network.generators[index];
        if (!generator.in_service) {
            continue;
        }
        const ConvexCost cost = convex_cost(generator, rules);
        if (!std::ranges::all_of(cost.points,
                                 [](const CostPoint& point) { return std::isfinite(point.cost_per_hour); })) {
            throw InputError(
                {file}, fmt::format("the cost of {} overflows between Pmin and Pmax; expected a finite cost",
                                    element_name(index)));
        }
        if (const auto& points = cost.points; points.size() > 1 && points[0].output_mw > 0) {
            const double slope = (points[1].cost_per_hour - points[0].cost_per_hour) /
                                 (points[1].output_mw - points[0].output_mw);
            if (slope < -rules.spill_price) {
                throw InputError(
                    {file},
                    fmt::format("the cost of {} falls by {:g} $/MWh just above Pmin, but by only the spill "
                                "price below it; expected dispatch.spill_price of at least that much",
                                element_name(index), -slope));
            }
        }
        if (!cost.was_convex) {
            not_convex.push_back(element_name(index) +
                                 (generator.name.empty() ? "" : " " + in_quotes(generator.name)));
        }
    }
    if (!not_convex.empty()) {
        log.warnings.push_back(fmt::format("{} a non-convex cost, replaced by its lower convex hull: {}",
                                           counted(not_convex.size(), "generator has", "generators have"),
                                           listed(not_convex, 10)));
    }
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

void review_network(const Network& network, const DispatchRules& rules, const std::string& file,
                    InputLog& log) {
    review_islands(network, log);
    review_isolated_load(network, log);
    review_stranded(network, log);
    review_branches(network, log);
    review_costs(network, rules, file, log);
}

} // namespace gridrisk
