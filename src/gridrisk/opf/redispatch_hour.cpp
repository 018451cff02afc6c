// consequence = max(0, C(contingency) - C(intact)), as in the DC model, but with C the least cost of an AC
// OPF that may shed load. A power flow comes first. Where it keeps every limit and only the losses have
// changed, the units on the margin cover those, and their added cost is the consequence.

#include "gridrisk/opf/redispatch_hour.hpp"

#include "gridrisk/dispatch/plain_offer.hpp"
#include "gridrisk/flow/ac_layout.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/grid/topology.hpp"
#include "gridrisk/opf/optimal_power_flow.hpp"
#include "gridrisk/risk/intervals.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace gridrisk {
namespace {

/// One hour as a network of its own: loads scaled at their power factor, planned outages and units that are
/// off out of service, and each unit's limits and cost those of its offer in the DC model.
Network hour_network(const PowerSystem& system, int hour);

/// Gives the units the limits and costs that hold after a contingency. The network is the hour's, with its
/// intact dispatch stored. Returns the fast-start units that this puts in service.
std::vector<GeneratorIndex> offer_after_contingency(const PowerSystem& system, int hour, Network& network);

/// Of a unit of such a network, in $/h.
double offered_cost(const Generator& unit, double output_mw);

/// An interior-point method needs room between a variable's bounds, or none at all.
constexpr double narrowest_step_mw = 1e-6;

Outage planned_in(const PowerSystem& system, int hour) {
    return cut_into_intervals({hour, 1}, system.calendar).front().outage;
}

double unit_factor(const PowerSystem& system, int hour, GeneratorIndex unit) {
    return system.profiles.factor(hour, system.profiles.of_generator[unit]);
}

plain::Offer intact_offer(const PowerSystem& system, int hour, GeneratorIndex unit) {
    return plain::make_offer(system.network.generators[unit], system.rules, unit_factor(system, hour, unit));
}

void adopt(const plain::Offer& offer, Generator& unit) {
    std::vector<CostPoint> points{offer.start};
    CostPoint end = offer.start;
    for (const auto& [width_mw, price] : offer.steps) {
        end = {end.output_mw + width_mw, end.cost_per_hour + width_mw * price};
        if (end.output_mw - points.back().output_mw > narrowest_step_mw) {
            points.push_back(end);
        }
    }
    unit.min_mw = points.front().output_mw;
    unit.max_mw = std::abs(points.back().output_mw) < narrowest_step_mw ? std::max(unit.min_mw, 0.0)
                                                                        : points.back().output_mw;
    unit.cost = points.size() > 1 ? CostCurve{{}, std::move(points)} : CostCurve{{end.cost_per_hour}, {}};
    unit.reactive_cost = {};
}

bool is_off(const PowerSystem& system, int hour, GeneratorIndex unit) {
    return system.rules.commitment == CommitmentMethod::scheduled && !system.commitment.is_on(hour, unit);
}

void allow_link_run_back(Network& network) {
    for (Link& link : network.links) {
        link.min_mw = std::min(link.min_mw, 0.0);
        link.max_mw = std::max(link.max_mw, 0.0);
    }
}

Network hour_network(const PowerSystem& system, int hour) {
    Network network = system.network;
    for (const BusIndex index : network.buses.indices()) {
        network.buses[index].scale_load(system.profiles.factor(hour, system.profiles.of_bus[index]));
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        if (Generator& unit = network.generators[index]; unit.in_service) {
            adopt(intact_offer(system, hour, index), unit);
            unit.in_service = !is_off(system, hour, index);
        }
    }
    const Outage planned = planned_in(system, hour);
    for (const BranchIndex branch : planned.branches) {
        network.branches[branch].in_service = false;
    }
    for (const GeneratorIndex unit : planned.generators) {
        network.generators[unit].in_service = false;
    }
    for (const LinkIndex link : planned.links) {
        network.links[link].in_service = false;
    }
    if (planned.size() > 0) {
        allow_link_run_back(network);
    }
    return network;
}

std::vector<GeneratorIndex> offer_after_contingency(const PowerSystem& system, int hour, Network& network) {
    const DispatchRules& rules = system.rules;
    const Outage planned = planned_in(system, hour);
    allow_link_run_back(network);
    std::vector<GeneratorIndex> started;
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& in_case = system.network.generators[index];
        Generator& unit = network.generators[index];
        if (!in_case.in_service || !in_case.unit || std::ranges::count(planned.generators, index) > 0) {
            continue;
        }
        if (unit.in_service && std::isfinite(rules.redispatch_minutes)) {
            adopt(
                plain::within_ramps(intact_offer(system, hour, index), *in_case.unit, rules, unit.output_mw),
                unit);
        } else if (rules.fast_starts && in_case.unit->fast_start && is_off(system, hour, index) &&
                   network.buses[unit.bus].in_service()) {
            adopt(plain::fast_start_offer(in_case, rules, unit_factor(system, hour, index)), unit);
            unit.in_service = true;
            unit.output_mw = unit.output_mvar = 0;
            started.push_back(index);
        }
    }
    return started;
}

double offered_cost(const Generator& unit, double output_mw) {
    const std::vector<CostPoint>& points = unit.cost.points;
    if (points.empty()) {
        return unit.cost.polynomial.front();
    }
    const auto right =
        std::ranges::lower_bound(points.begin() + 1, points.end() - 1, output_mw, {}, &CostPoint::output_mw);
    const auto left = right - 1;
    return std::lerp(left->cost_per_hour, right->cost_per_hour,
                     (output_mw - left->output_mw) / (right->output_mw - left->output_mw));
}

/// An interior point leaves a trace of every load shed, and of the cost.
constexpr double trace_of_load_mw = 1e-4;
constexpr double trace_of_cost_share = 1e-7;

/// How far each unit is from the nearest corner of its offer. Only those on the margin are off one.
PerGenerator<double> margins_mw(const Network& network) {
    PerGenerator<double> margins;
    for (const Generator& unit : network.generators) {
        double nearest = unit.cost.points.empty() || is_dispatchable_load(unit) ? 0 : no_limit;
        for (const CostPoint& corner : unit.cost.points) {
            nearest = std::min(nearest, std::abs(unit.output_mw - corner.output_mw));
        }
        margins.push_back(nearest);
    }
    return margins;
}

double beyond(double after, double before, double trace) {
    return after - before > trace ? after - before : 0;
}

} // namespace

std::string_view cell_status_name(AcCellStatus status) {
    constexpr std::array names{"holds",      "redispatched", "restored",
                               "infeasible", "unsolved",     "no_intact_dispatch"};
    return names.at(position(status));
}

AcHour::AcHour(const PowerSystem& system, int hour, std::optional<double> violation_price)
    : rules_(system.rules), violation_price_(violation_price), whole_(hour_network(system, hour)),
      emergency_(network_after(whole_, {}, true)) {
    const Dispatch best = dispatch(whole_, emergency_, Rating::a, StartPoint::flat);
    if (best.status != InteriorStatus::optimal) {
        return;
    }
    intact_ = {best.cost, best.point.losses_mw, beyond(best.load_lost_mw, 0, trace_of_load_mw)};
    store_operating_point(best.point, NetworkModel::ac, emergency_);
    const std::vector<GeneratorIndex> started = offer_after_contingency(system, hour, emergency_);
    set_points_ = emergency_;
    for (const GeneratorIndex unit : started) {
        set_points_.generators[unit].in_service = false;
    }
    net_out_loads(best.point, {}, set_points_);
    set_points_ = as_set_points(std::move(set_points_));
    flows_.emplace(set_points_, NetworkModel::ac,
                   AcFlowOptions{.reactive_limits = true,
                                 .slack_weights = margins_mw(set_points_),
                                 .islands_supply_themselves = rules_.islands_supply_themselves});
}

/// If the solve fails, the other start is tried.
AcHour::Dispatch AcHour::dispatch(const Network& whole, const Network& live, Rating rating,
                                  StartPoint start) const {
    OpfSetup setup{{.rating = rating, .angle_limits = false, .start = start}};
    setup.rules.prices = {rules_.lost_load_price, rules_.spill_price, violation_price_, violation_price_};
    OpfSolution solution = solve_opf(live, setup);
    if (!solution.converged()) {
        setup.rules.start = start == StartPoint::flat ? StartPoint::stored : StartPoint::flat;
        OpfSolution second = solve_opf(live, setup);
        if (second.converged() || second.status == InteriorStatus::infeasible) {
            solution = std::move(second);
        }
    }
    const double deenergised_mw = deenergised_load_mw(whole, live);
    Dispatch result{solution.status, solution.objective + rules_.lost_load_price * deenergised_mw,
                    deenergised_mw, std::move(solution.point)};
    for (const auto& bus : result.point.buses) {
        result.load_lost_mw += std::max(0.0, bus.shed_mw);
    }
    return result;
}

bool AcHour::moves_no_power(const AcFlow& flow) const {
    const AcFlow& before = flows_->intact();
    return flow.runs == before.runs && flow.carries == before.carries &&
           flow.references.size() == before.references.size() &&
           std::ranges::count(flow.role, BusRole::de_energised) ==
               std::ranges::count(before.role, BusRole::de_energised);
}

double AcHour::cost_of_losses(const AcFlow& flow) const {
    double added = 0;
    for (const GeneratorIndex index : set_points_.generators.indices()) {
        if (const Generator& unit = set_points_.generators[index]; flow.runs[index] != 0) {
            added +=
                offered_cost(unit, flow.generation_mva[index].real()) - offered_cost(unit, unit.output_mw);
        }
    }
    return added;
}

bool AcHour::splits(const Outage& contingency) const {
    return find_islands(whole_, contingency.branches).count() > find_islands(whole_).count();
}

AcCell AcHour::price(const Outage& contingency) {
    if (!flows_) {
        return {};
    }
    const double trace_of_cost = trace_of_cost_share * std::max(1.0, std::abs(intact_.cost));
    const AcFlow flow = flows_->after(contingency);
    const Violation worst =
        worst_violation(set_points_, flow, {.rating = rules_.rating_after_outage, .angles = false});
    if (moves_no_power(flow) &&
        (worst.kind == ViolationKind::none || flow.closed == flows_->intact().closed)) {
        return {AcCellStatus::holds, beyond(cost_of_losses(flow), 0, trace_of_cost), 0};
    }
    const Dispatch best =
        dispatch(whole_, network_after(emergency_, contingency, rules_.islands_supply_themselves),
                 rules_.rating_after_outage, StartPoint::stored);
    if (best.status != InteriorStatus::optimal) {
        return {.status = best.status == InteriorStatus::infeasible ? AcCellStatus::infeasible
                                                                    : AcCellStatus::unsolved,
                .worst = worst};
    }
    const double consequence = beyond(best.cost, intact_.cost, trace_of_cost);
    return {flow.converged ? AcCellStatus::redispatched : AcCellStatus::restored, consequence,
            consequence > 0 ? beyond(best.load_lost_mw, intact_.load_lost_mw, trace_of_load_mw) : 0, worst};
}

} // namespace gridrisk
