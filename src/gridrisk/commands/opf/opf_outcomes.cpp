#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/commands/opf/opf_study.hpp"

#include <fmt/core.h>

#include <cmath>

namespace gridrisk {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// Over the buses that are live.
Bounds range_of(const OpfPoint& point, double OpfPoint::BusValues::*member) {
    Bounds range{unknown, unknown};
    for (const OpfPoint::BusValues& bus : point.buses) {
        if (bus.voltage_pu > 0) {
            range = {std::fmin(range.lower, bus.*member), std::fmax(range.upper, bus.*member)};
        }
    }
    return range;
}

std::string failure_of(const OpfSolution& solution) {
    switch (solution.status) {
    case InteriorStatus::optimal:
        return "";
    case InteriorStatus::infeasible:
        return "the OPF is infeasible: the search found no point within all the limits";
    case InteriorStatus::iteration_limit:
        return "the OPF did not converge within opf.max_iterations";
    case InteriorStatus::unbounded:
        return "the OPF is unbounded: some outputs have no limit, and the objective falls without end";
    default:
        return fmt::format("the OPF did not converge ({})", status_name(solution.status));
    }
}

} // namespace

std::string_view objective_units(OpfObjective objective) {
    return objective == OpfObjective::cost ? "$/h" : "MW";
}

Outcomes opf_outcomes(const Network& network, const OpfSetup& setup, const OpfSolution& solution) {
    const OpfPoint& point = solution.point;
    const bool converged = solution.converged();
    double generation_mw = 0;
    for (const Complex& mva : point.generation_mva) {
        generation_mw += mva.real();
    }
    double load_mw = 0;
    for (const Bus& bus : network.buses) {
        load_mw += bus.in_service() ? bus.load_mw : 0;
    }
    const Bounds voltages = range_of(point, &OpfPoint::BusValues::voltage_pu);
    const Bounds prices = converged ? range_of(point, &OpfPoint::BusValues::price) : Bounds{unknown, unknown};
    const std::string price_units = setup.objective == OpfObjective::cost ? "$/MWh" : "MW/MW";
    return {{{"converged", "1", converged ? 1.0 : 0.0},
             {"objective", std::string(objective_units(setup.objective)),
              converged ? solution.objective : unknown},
             {"iterations", "1", static_cast<double>(solution.iterations)},
             {"max_violation_pu", "p.u.", solution.max_violation_pu},
             {"generation_mw", "MW", generation_mw},
             {"load_mw", "MW", load_mw},
             {"losses_mw", "MW", point.losses_mw},
             {"min_voltage_pu", "p.u.", voltages.lower},
             {"max_voltage_pu", "p.u.", voltages.upper},
             {"min_price", price_units, prices.lower},
             {"max_price", price_units, prices.upper}},
            {},
            failure_of(solution)};
}

std::vector<LimitName> name_limits(const Network& network, const OpfSetup& setup,
                                   std::span<const BindingLimit> limits) {
    const ElementLabels labels(network);
    const auto name_of = [&](const BindingLimit& limit) -> LimitName {
        const int k = limit.element;
        const auto numbered = [&](std::string_view kind) { return fmt::format("{}:{}", kind, k + 1); };
        switch (describe(limit.kind).owner) {
        case LimitOwner::bus:
            return {fmt::format("bus:{}", network.buses[BusIndex{k}].number), labels.buses[BusIndex{k}]};
        case LimitOwner::generator:
            return {element_name(GeneratorIndex{k}), labels.generators[GeneratorIndex{k}]};
        case LimitOwner::branch:
            return {element_name(BranchIndex{k}), labels.branches[BranchIndex{k}]};
        case LimitOwner::link:
            return {element_name(LinkIndex{k}), labels.links[LinkIndex{k}]};
        case LimitOwner::interface:
            return {numbered("interface"), network.interfaces[k].name};
        case LimitOwner::interchange:
            return {numbered("interchange"), setup.rules.interchanges[k].name};
        case LimitOwner::reserve:
            break;
        }
        return {numbered("reserve"), setup.reserves[k].name};
    };
    std::vector<LimitName> names;
    for (const BindingLimit& limit : limits) {
        names.push_back(name_of(limit));
    }
    return names;
}

} // namespace gridrisk
