#include "gridrisk/opf/optimal_power_flow.hpp"

#include "gridrisk/dispatch/cost_curve.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

double slope(const CostPoint& left, const CostPoint& right) {
    return (right.cost_per_hour - left.cost_per_hour) / (right.output_mw - left.output_mw);
}

std::vector<CostPoint> hull_of(const CostCurve& curve) {
    Generator spanning;
    spanning.min_mw = curve.points.front().output_mw;
    spanning.max_mw = curve.points.back().output_mw;
    spanning.cost = curve;
    return convex_cost(spanning, {.commitment = CommitmentMethod::as_case}).points;
}

/// The cost is a variable that lies above every piece. It is measured in p.u. of output at the steepest
/// slope, so that its rows are scaled like the network's.
void add_pieces(OpfProgram& program, const std::vector<CostPoint>& points, int output, double base_mva,
                double weight) {
    const CostPoint& first = points.front();
    if (points.size() <= 2) {
        const double price = points.size() == 2 ? slope(first, points.back()) : 0;
        program.add_linear(objective_row, {output, weight * price * base_mva});
        program.add_constant(objective_row, weight * (first.cost_per_hour - price * first.output_mw));
        return;
    }
    const double steepest = std::max(std::abs(slope(first, points[1])),
                                     std::abs(slope(points[points.size() - 2], points.back())));
    const int cost = program.add_variable({}, -no_limit);
    program.add_linear(objective_row, {cost, weight * steepest * base_mva});
    for (std::size_t k = 1; k < points.size(); ++k) {
        const double price = slope(points[k - 1], points[k]);
        const double least = (points[k].cost_per_hour - price * points[k].output_mw) / (steepest * base_mva);
        program.add_row({.lower = least}, {{cost}, {output, -price / steepest}});
        program.start(cost) = std::max(program.start(cost), least + price / steepest * program.start(output));
    }
}

void add_curve(OpfProgram& program, const CostCurve& curve, int output, double base_mva, double weight) {
    if (output == absent) {
        return;
    }
    if (!curve.points.empty()) {
        add_pieces(program, hull_of(curve), output, base_mva, weight);
        return;
    }
    double factor = weight;
    for (int power = 0; power < static_cast<int>(curve.polynomial.size()); ++power, factor *= base_mva) {
        if (power == 0) {
            program.add_constant(objective_row, factor * curve.polynomial[0]);
        } else {
            program.add_monomial(objective_row, {factor * curve.polynomial[power], output, power});
        }
    }
}

} // namespace

void add_operating_cost(OpfProgram& program, const Network& network, const StateRules& rules,
                        const NetworkState& state, double weight) {
    if (weight == 0) {
        return;
    }
    const double base = network.base_mva;
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& unit = network.generators[index];
        add_curve(program, unit.cost, state.units[index].active, base, weight);
        add_curve(program, unit.reactive_cost, state.units[index].reactive, base, weight);
    }
    for (std::size_t k = 0; k < state.interchanges.size(); ++k) {
        const Interchange& interchange = rules.interchanges[k];
        const auto [imports, exports] = state.interchanges[k];
        program.add_linear(objective_row, {imports, weight * base * interchange.import_price});
        program.add_linear(objective_row, {exports, -weight * base * interchange.export_price});
    }
}

void add_total_losses(OpfProgram& program, const Network& network, const NetworkState& state) {
    const double base = network.base_mva;
    for (const NetworkState::UnitPart& unit : state.units) {
        program.add_linear(objective_row, {unit.active, base});
    }
    for (const auto [imports, exports] : state.interchanges) {
        program.add_linear(objective_row, {imports, base});
        program.add_linear(objective_row, {exports, -base});
    }
    for (const BusIndex bus : network.buses.indices()) {
        if (const double load_mw = network.buses[bus].load_mw; state.is_live(bus)) {
            program.add_constant(objective_row, -load_mw);
            program.add_linear(objective_row, {state.buses[bus].shed, std::copysign(base, load_mw)});
        }
    }
}

void add_area_losses(OpfProgram& program, const Network& network, const NetworkState& state,
                     std::int64_t area) {
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& branch = network.branches[index];
        if (const int term = state.branches[index].term; term != absent &&
                                                         network.buses[branch.from].area == area &&
                                                         network.buses[branch.to].area == area) {
            program.add_active_flow(objective_row, term, network.base_mva, network.base_mva);
        }
    }
}

namespace {

constexpr double least_imbalance_pu = 1e-5;

} // namespace

NetworkState add_base_state(OpfProgram& program, const Network& network, const OpfSetup& setup) {
    NetworkState state = add_network_state(program, network, setup.rules);
    add_move_limits(program, network, setup.moves, state);
    add_spinning_reserve(program, network, setup.reserves, state);
    switch (setup.objective) {
    case OpfObjective::cost:
        add_operating_cost(program, network, setup.rules, state);
        break;
    case OpfObjective::losses:
        add_total_losses(program, network, state);
        break;
    case OpfObjective::area_losses:
        add_area_losses(program, network, state, setup.loss_area);
        break;
    }
    return state;
}

OpfSolution read_solution(const OpfProgram& program, const Network& network, const OpfSetup& setup,
                          const NetworkState& base, const InteriorResult& result) {
    OpfSolution solution;
    solution.status = result.status;
    solution.objective = result.objective;
    solution.max_violation_pu = result.violation;
    solution.iterations = result.iterations;
    solution.mumps_factorisations = result.mumps_factorisations;
    solution.point = read_operating_point(program, network, base, result);
    if (setup.objective == OpfObjective::losses && result.optimal()) {
        for (const BusIndex bus : network.buses.indices()) { // The load itself is no loss.
            solution.point.buses[bus].price -= base.is_live(bus) ? 1 : 0;
        }
    }
    solution.log = result.log;
    if (result.optimal() || result.status == InteriorStatus::infeasible) {
        solution.limits = find_binding_limits(program, network, setup.rules, base, result);
    }
    if (!result.optimal() && !result.log.empty()) {
        solution.imbalances = find_imbalances(program, network, base, result, least_imbalance_pu);
    }
    return solution;
}

OpfSolution solve_opf(const Network& network, const OpfSetup& setup, const InteriorOptions& options) {
    OpfProgram program;
    const NetworkState state = add_base_state(program, network, setup);
    return read_solution(program, network, setup, state, program.solve(options));
}

} // namespace gridrisk
