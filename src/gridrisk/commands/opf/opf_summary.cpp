#include "gridrisk/commands/opf/opf_results.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gridrisk {
namespace {

constexpr auto right = TextTable::right;
constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

Bounds range_of(const OpfPoint& point, double OpfPoint::BusValues::*member) {
    Bounds range{unknown, unknown};
    for (const OpfPoint::BusValues& bus : point.buses) {
        if (bus.voltage_pu > 0) {
            range = {std::fmin(range.lower, bus.*member), std::fmax(range.upper, bus.*member)};
        }
    }
    return range;
}

std::string optimum_lines(const OpfReport& report) {
    const OpfSolution& solution = report.solution;
    const bool is_cost = report.setup.objective == OpfObjective::cost;
    const int decimals = is_cost ? 2 : 4;
    return fmt::format("Converged in {}; the largest violation is {:.1e} p.u.\n\n"
                       "  {:<12}{} {}\n  Generation  {} MW\n  Load        {} MW\n  Losses      {} MW in the "
                       "branches\n  Voltages    {:.4f} to {:.4f} p.u.\n  LMPs        {} to {} {}\n",
                       counted(solution.iterations, "iteration"), solution.max_violation_pu,
                       is_cost ? "Cost" : "Objective", with_commas(solution.objective, decimals),
                       objective_units(report.setup), with_commas(report.generation_mw, 1),
                       with_commas(report.load_mw, 1), with_commas(solution.point.losses_mw, 1),
                       report.voltages_pu.lower, report.voltages_pu.upper,
                       with_commas(report.prices.lower, decimals), with_commas(report.prices.upper, decimals),
                       price_units(report.setup));
}

std::string imbalance_section(const OpfReport& report) {
    TextTable table({{"Bus"}, {"Name"}, {"Short, MW", right}, {"Short, Mvar", right}});
    for (const auto& [index, shortfall] : report.worst_imbalances()) {
        const Bus& bus = report.network.buses[index];
        table.add_row({std::to_string(bus.number), bus.name, with_commas(shortfall.real(), 2),
                       with_commas(shortfall.imag(), 2)});
    }
    return table.section("Buses that do not balance", report.solution.imbalances.size());
}

std::string limit_section(const OpfReport& report) {
    const bool converged = report.solution.converged();
    TextTable table({{"Element"},
                     {"Name"},
                     {"Limit"},
                     {"Value", right},
                     {"Bound", right},
                     {"Unit"},
                     {(converged ? objective_units(report.setup) : "p.u.") + " per unit", right}});
    for (const NamedLimit& limit : report.most_telling_limits()) {
        const int decimals = describe(limit.kind).unit == LimitUnit::pu ? 4 : 2;
        table.add_row({limit.owner, limit.label, fmt::format("{} {}", limit.side(), limit.kind_name()),
                       with_commas(limit.value, decimals), with_commas(limit.limit, decimals),
                       std::string(limit.unit()), with_commas(limit.multiplier, converged ? 3 : 5)});
    }
    return table.section(converged
                             ? "Binding limits, and what easing each would save"
                             : "Limits that conflict, and what easing each would take off the violation",
                         report.solution.limits.size());
}

} // namespace

std::string objective_units(const OpfSetup& setup) {
    return setup.objective == OpfObjective::cost ? "$/h" : "MW";
}

std::string price_units(const OpfSetup& setup) {
    return setup.objective == OpfObjective::cost ? "$/MWh" : "MW/MW";
}

std::vector<NamedLimit> name_limits(const Network& network, const OpfSetup& setup,
                                    std::span<const BindingLimit> limits) {
    const ElementLabels labels(network);
    return column(limits, [&](const BindingLimit& limit) -> NamedLimit {
        const int k = limit.element;
        const auto numbered = [&](std::string_view kind) { return fmt::format("{}:{}", kind, k + 1); };
        switch (describe(limit.kind).owner) {
        case LimitOwner::bus:
            return {limit, fmt::format("bus:{}", network.buses[BusIndex{k}].number),
                    labels.buses[BusIndex{k}]};
        case LimitOwner::generator:
            return {limit, element_name(GeneratorIndex{k}), labels.generators[GeneratorIndex{k}]};
        case LimitOwner::branch:
            return {limit, element_name(BranchIndex{k}), labels.branches[BranchIndex{k}]};
        case LimitOwner::link:
            return {limit, element_name(LinkIndex{k}), labels.links[LinkIndex{k}]};
        case LimitOwner::interface:
            return {limit, numbered("interface"), network.interfaces[k].name};
        case LimitOwner::interchange:
            return {limit, numbered("interchange"), setup.rules.interchanges[k].name};
        case LimitOwner::reserve:
            break;
        }
        return {limit, numbered("reserve"), setup.reserves[k].name};
    });
}

OpfReport::OpfReport(const Network& solved, const OpfSetup& asked, const OpfSolution& found)
    : network(solved), setup(asked), solution(found),
      voltages_pu(range_of(found.point, &OpfPoint::BusValues::voltage_pu)),
      prices(found.converged() ? range_of(found.point, &OpfPoint::BusValues::price)
                               : Bounds{unknown, unknown}) {
    for (const Complex& mva : solution.point.generation_mva) {
        generation_mw += mva.real();
    }
    for (const Bus& bus : network.buses) {
        load_mw += bus.in_service() ? bus.load_mw : 0;
    }
}

std::string OpfReport::failure() const {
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

std::vector<NamedLimit> OpfReport::most_telling_limits() const {
    std::vector<BindingLimit> limits = solution.limits;
    std::ranges::stable_sort(limits, std::greater<>(), [](const BindingLimit& limit) {
        constexpr double rounding = 1e-4;
        const bool passed = (limit.upper ? 1 : -1) * (limit.value - limit.limit) > rounding;
        return std::tuple(passed, describe(limit.kind).owner != LimitOwner::generator,
                          limit.multiplier * std::abs(limit.limit));
    });
    limits.resize(std::min(limits.size(), opf_rows_shown));
    return name_limits(network, setup, limits);
}

std::span<const Imbalance> OpfReport::worst_imbalances() const {
    return std::span(solution.imbalances).first(std::min(solution.imbalances.size(), opf_rows_shown));
}

std::string OpfReport::text(const std::string& study) const {
    const std::string verdict =
        solution.converged()
            ? optimum_lines(*this)
            : fmt::format("NO SOLUTION: {}.\nAfter {}, the largest violation is {:.3g} p.u.\n", failure(),
                          counted(solution.iterations, "iteration"), solution.max_violation_pu);
    return fmt::format("{}: {} optimal power flow\n", printable(study),
                       setup.rules.model == NetworkModel::ac ? "AC" : "DC") +
           verdict + imbalance_section(*this) + limit_section(*this);
}

} // namespace gridrisk
