#include "gridrisk/opf/scopf_master.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// A violation under this share of the tolerance leaves room for a power flow's rounding.
constexpr double negligible_share = 0.01;
/// A state whose prices are under this share of the base state's has only those that the barrier leaves.
constexpr double negligible_price_share = 1e-4;

double objective_without_slacks(OpfProgram& program, const std::vector<PostContingencyState>& states,
                                std::vector<double> x) {
    for (const PostContingencyState& after : states) {
        for (const std::vector<int>* slacks : {&after.state.slacks, &after.coupling_slacks}) {
            for (const int slack : *slacks) {
                x[slack] = 0;
            }
        }
    }
    double objective = 0;
    std::vector<double> rows(program.shape().rows.size());
    program.values(x, objective, rows);
    return objective;
}

/// The base state's limits, without its objective or the cost of its slacks.
NetworkState add_free_base_state(OpfProgram& program, const ScopfProblem& problem) {
    StateRules rules = problem.setup.rules;
    SlackPrices& prices = rules.prices;
    for (auto* price :
         {&prices.lost_load, &prices.spill, &prices.overload, &prices.voltage, &prices.mismatch}) {
        *price = price->has_value() ? std::optional(0.0) : std::nullopt;
    }
    NetworkState base = add_network_state(program, problem.network, rules);
    add_move_limits(program, problem.network, problem.setup.moves, base);
    add_spinning_reserve(program, problem.network, problem.setup.reserves, base);
    return base;
}

template <class List>
void get_into(ByteReader& in, List& list) {
    const auto values = in.get_list<typename List::value_type>();
    list.assign(values.begin(), values.end());
}

} // namespace

MasterSolution solve_master(const ScopfProblem& problem, std::span<const int> members,
                            const SecurityRelaxation& relaxation) {
    OpfProgram program;
    const NetworkState base = add_base_state(program, problem.network, problem.setup);
    std::vector<PostContingencyState> states;
    for (const int member : members) {
        states.push_back(
            add_post_contingency_state(program, problem, base, problem.contingencies[member], relaxation));
    }
    const InteriorResult result = program.solve(problem.options);
    MasterSolution master{read_solution(program, problem.network, problem.setup, base, result), {}};
    if (!states.empty()) {
        master.base.objective = objective_without_slacks(program, states, result.x);
    }
    const double least_price = negligible_price_share * largest_lmp(master.base.point);
    for (const PostContingencyState& after : states) {
        MasterSolution::Member& member = master.members.emplace_back();
        member.point = read_operating_point(program, after.network, after.state, result);
        member.slack_pu = slack_pu(after, result.x);
        if (largest_lmp(member.point) > least_price) {
            member.limits = find_binding_limits(program, after.network, after.rules, after.state, result);
        }
        for (const BusIndex bus : after.network.buses.indices()) {
            master.base.point.buses[bus].price += member.point.buses[bus].price;
            master.base.point.buses[bus].reactive_price += member.point.buses[bus].reactive_price;
        }
    }
    return master;
}

double largest_lmp(const OpfPoint& point) {
    double largest = 0;
    for (const OpfPoint::BusValues& bus : point.buses) {
        largest = std::max({largest, std::abs(bus.price), std::abs(bus.reactive_price)});
    }
    return largest;
}

InteriorOptions until_feasible(const ScopfProblem& problem) {
    InteriorOptions options{.max_iterations = problem.options.max_iterations};
    options.on_iteration = [small = negligible_share * problem.rules.tolerance_pu](
                               const InteriorIteration& now, std::span<const double>) {
        return now.violation > small || now.objective > small;
    };
    return options;
}

double least_violation_pu(const ScopfProblem& problem, const AcOutage& contingency) {
    OpfProgram program;
    add_post_contingency_state(program, problem, add_free_base_state(program, problem), contingency,
                               {.limits = 1.0});
    const InteriorResult result = program.solve(until_feasible(problem));
    const bool is_secured = std::max(result.violation, result.objective) <= problem.rules.tolerance_pu;
    return result.optimal() || is_secured ? result.objective : std::nan("");
}

void put_point(ByteWriter& out, const OpfPoint& point) {
    out.put_list(point.buses);
    out.put_list(point.generation_mva);
    out.put_list(point.branches);
    out.put_list(point.links);
    out.put_list(point.import_mw);
    out.put(point.losses_mw);
}

OpfPoint get_point(ByteReader& in) {
    OpfPoint point;
    get_into(in, point.buses);
    get_into(in, point.generation_mva);
    get_into(in, point.branches);
    get_into(in, point.links);
    get_into(in, point.import_mw);
    point.losses_mw = in.get<double>();
    return point;
}

void put_master(ByteWriter& out, const MasterSolution& master) {
    const OpfSolution& base = master.base;
    out.put(base.status);
    out.put(base.objective);
    out.put(base.max_violation_pu);
    out.put(base.iterations);
    out.put(base.mumps_factorisations);
    put_point(out, base.point);
    out.put_list(base.limits);
    out.put_list(base.imbalances);
    out.put_list(base.log);
    out.put(master.members.size());
    for (const MasterSolution::Member& member : master.members) {
        put_point(out, member.point);
        out.put_list(member.limits);
        out.put(member.slack_pu);
    }
}

MasterSolution get_master(ByteReader& in) {
    MasterSolution master{{in.get<InteriorStatus>(), in.get<double>(), in.get<double>(), in.get<int>(),
                           in.get<int>(), get_point(in), in.get_list<BindingLimit>(),
                           in.get_list<Imbalance>(), in.get_list<InteriorIteration>()},
                          {}};
    for (auto left = in.get<std::size_t>(); left > 0; --left) {
        master.members.push_back({get_point(in), in.get_list<BindingLimit>(), in.get<double>()});
    }
    return master;
}

} // namespace gridrisk
