// One state of the DC network as rows of an LP. With angles a in radians times the base MVA:
//
//   each bus          injection + flows in - flows out = 0
//   each branch       reactance x tap x flow = a(from) - a(to) - base MVA x shift,   |flow| <= rating
//   each interface    least <= the weighted sum of flows <= greatest
//
// A branch of zero reactance needs no form of its own: its row fixes the angles and leaves the flow free.
// The simplex starts with the angles and flows in its basis, which spares it a pivot for each of them.

#include "gridrisk/dispatch/plain_network.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk::plain {

namespace {

constexpr double infinity = LinearProgram::infinity;

/// 0 when the flow obeys the angles. Dividing by the reactance puts it in MW, and the solver's tolerance too.
Sum flow_mismatch(const Network& network, const Branch& branch, const PerBus<int>& angle_column,
                  const Sum& shift_rad, int flow_column) {
    const double reactance = branch.reactance_pu * branch.tap;
    const double scale = reactance == 0 ? 1 : 1 / reactance;
    const double per_radian = -scale * network.base_mva;
    Sum mismatch{per_radian * shift_rad.constant,
                 {{angle_column[branch.from], scale}, {angle_column[branch.to], -scale}}};
    for (const Sum::Term& term : shift_rad.terms) {
        mismatch.terms.push_back({term.column, per_radian * term.weight});
    }
    if (reactance != 0) {
        mismatch.terms.push_back({flow_column, -1});
    }
    return mismatch;
}

void add_interfaces(LinearProgram& program, const Network& network, const PerBranch<int>& flow_column) {
    for (const Interface& interface : network.interfaces) {
        Sum flow;
        for (const Interface::Term& term : interface.terms) {
            if (flow_column[term.branch] != absent) {
                flow.terms.push_back({flow_column[term.branch], term.weight});
            }
        }
        program.basic_rows.push_back(add_row(program, flow, interface.min_mw, interface.max_mw));
    }
}

} // namespace

double Sum::value(const LpSolution& solution) const {
    double total = constant;
    for (const Term& term : terms) {
        total += term.weight * solution.value[term.column];
    }
    return total;
}

int add_row(LinearProgram& program, const Sum& sum, double least, double greatest) {
    const int row = program.add_row({least - sum.constant, greatest - sum.constant});
    for (const Sum::Term& term : sum.terms) {
        program.add_entry(row, term.column, term.weight);
    }
    return row;
}

NetworkState add_network(LinearProgram& program, const Network& network, const LiveNetwork& live,
                         const Controls& controls, std::optional<Rating> rating, Balance balance) {
    NetworkState state{PerBus<int>(network.buses.size(), absent),
                       PerBranch<int>(network.branches.size(), absent)};
    PerBus<int> angle_column(network.buses.size(), absent);
    for (const BusIndex i : network.buses.indices()) {
        if (live.bus[i] && live.island[i] == i) {
            const double slack = balance == Balance::given ? infinity : 0;
            state.balance_row[i] = add_row(program, controls.injection_mw[i], -slack, slack);
            angle_column[i] = program.add_column({0, 0, 0});
            program.basic_rows.push_back(state.balance_row[i]);
        } else if (live.bus[i]) {
            state.balance_row[i] = add_row(program, controls.injection_mw[i], 0, 0);
            angle_column[i] = program.add_column({-infinity, infinity, 0});
            program.basic_columns.push_back(angle_column[i]);
        }
    }
    for (const BranchIndex l : network.branches.indices()) {
        if (live.branch[l]) {
            const Branch& branch = network.branches[l];
            const double limit = rating ? rating_mw(branch, *rating) : infinity;
            const int flow = state.flow_column[l] = program.add_column({-limit, limit, 0});
            program.basic_columns.push_back(flow);
            program.add_entry(state.balance_row[branch.to], flow, 1);
            program.add_entry(state.balance_row[branch.from], flow, -1);
            add_row(program, flow_mismatch(network, branch, angle_column, controls.shift_rad[l], flow), 0, 0);
        }
    }
    if (rating) {
        add_interfaces(program, network, state.flow_column);
    }
    return state;
}

double rating_mw(const Branch& branch, Rating rating) {
    double rate = branch.rate_a_mw;
    if (rating == Rating::b && branch.rate_b_mw != 0) {
        rate = branch.rate_b_mw;
    } else if (rating == Rating::c && branch.rate_c_mw != 0) {
        rate = branch.rate_c_mw;
    }
    if (rate == 0 || !branch.monitored) {
        return infinity;
    }
    return rate;
}

double load_mw(const PowerSystem& system, int hour, BusIndex bus) {
    return system.network.buses[bus].demand_mw(system.profiles.factor(hour, system.profiles.of_bus[bus]));
}

// A power flow is the network's rows with every control fixed and no limit: an LP with nothing to choose.

namespace {

/// Less than this is a solver's rounding, and makes no unit a running one.
constexpr double negligible_mw = 1e-6;

/// Amounts at each bus, and their sums over each island.
struct Tally {
    explicit Tally(const LiveNetwork& network)
        : live(network), at_bus(network.bus.size(), 0.0), in_island(network.bus.size(), 0.0) {}

    void add(BusIndex bus, double mw) {
        at_bus[bus] += mw;
        in_island[live.island[bus]] += mw;
    }

    const LiveNetwork& live;
    PerBus<double> at_bus;
    PerBus<double> in_island;
};

PerBus<Sum> balanced_injections(const PowerSystem& system, int hour, const LiveNetwork& live,
                                const OperatingPoint& intact) {
    const Network& network = system.network;
    Tally net(live);
    Tally running(live);
    Tally served(live);
    for (const BusIndex i : network.buses.indices()) {
        const double load = live.bus[i] ? load_mw(system, hour, i) - intact.load_cut_mw[i] : 0;
        net.add(i, -load);
        served.add(i, load > negligible_mw ? load : 0);
    }
    for (const GeneratorIndex g : network.generators.indices()) {
        const double output = live.generator[g] ? intact.output_mw[g] : 0;
        net.add(network.generators[g].bus, output);
        running.add(network.generators[g].bus, output > negligible_mw ? output : 0);
    }
    for (const LinkIndex k : network.links.indices()) {
        if (live.link[k]) {
            net.add(network.links[k].from, -intact.link_flow_mw[k]);
            net.add(network.links[k].to, intact.link_flow_mw[k]);
        }
    }

    PerBus<Sum> injections;
    for (const BusIndex i : network.buses.indices()) {
        const BusIndex island = live.island[i];
        const Tally& takers = running.in_island[island] > 0 ? running : served;
        const double surplus = net.in_island[island];
        if (const double total = takers.in_island[island]; total > 0) {
            injections.push_back({net.at_bus[i] - surplus * takers.at_bus[i] / total});
        } else {
            // With neither, an island that has lost its balance collapses.
            injections.push_back({std::abs(surplus) > negligible_mw ? 0 : net.at_bus[i]});
        }
    }
    return injections;
}

} // namespace

std::optional<PerBranch<double>> flows_without_redispatch(const PowerSystem& system, int hour,
                                                          const Outage& outage,
                                                          const OperatingPoint& intact) {
    const LiveNetwork live = find_live_network(system, hour, outage, CutOff::dark);
    Controls controls{balanced_injections(system, hour, live, intact), {}};
    for (const double shift : intact.shift_rad) {
        controls.shift_rad.push_back({shift});
    }
    LinearProgram program;
    const NetworkState state = add_network(program, system.network, live, controls, {}, Balance::given);
    const LpSolution solution = solve(program);
    if (solution.status != LpStatus::optimal) {
        return {};
    }
    PerBranch<double> flow_mw;
    for (const int column : state.flow_column) {
        flow_mw.push_back(column == absent ? 0 : solution.value[column]);
    }
    return flow_mw;
}

double worst_excess_mw(const PowerSystem& system, const PerBranch<double>& flow_mw) {
    double worst = 0;
    for (const BranchIndex l : flow_mw.indices()) {
        worst = std::max(worst, std::abs(flow_mw[l]) -
                                    rating_mw(system.network.branches[l], system.rules.rating_after_outage));
    }
    for (const Interface& interface : system.network.interfaces) {
        double flow = 0;
        for (const Interface::Term& term : interface.terms) {
            flow += term.weight * flow_mw[term.branch];
        }
        worst = std::max({worst, flow - interface.max_mw, interface.min_mw - flow});
    }
    return worst;
}

double overload_severity(const PowerSystem& system, const PerBranch<double>& flow_mw) {
    double severity = 0;
    for (const BranchIndex l : flow_mw.indices()) {
        const double rating = rating_mw(system.network.branches[l], system.rules.rating_after_outage);
        severity += std::max(0.0, 10 * std::abs(flow_mw[l]) / rating - 9);
    }
    return severity;
}

} // namespace gridrisk::plain
