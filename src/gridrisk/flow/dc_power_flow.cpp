// The unknowns are the angles, and the flows of the branches whose reactance is too small to divide by:
//
//     sum of the flows out of a bus = its injection,      angle at from - angle at to - shift = x tap flow.
//
// `DcEquations` solves the same model for PTDFs. This one also gives angles, and needs no PETSc.

#include "gridrisk/flow/dc_power_flow.hpp"

#include "gridrisk/flow/ac_layout.hpp"
#include "gridrisk/numeric/pivoted_lu.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Taken for a reactance of 0, so that a loop of such branches divides its flow as equal ones would.
constexpr double least_reactance_pu = 1e-10;
constexpr double low_reactance_pu = 1e-6;

struct DcSolution {
    bool is_solved = false;
    PerBus<double> angle_rad;
    PerBranch<double> flow_pu;
    PerBranch<std::uint8_t> closed;
};

class DcSystem {
public:
    DcSystem(const Network& network, const FlowLayout& layout, const PerBus<double>& injection)
        : network_(network), is_held_(network.buses.size(), 1), values_(network.buses.size()) {
        for (const BusIndex bus : network.buses.indices()) {
            const BusSchedule& schedule = layout.buses[bus];
            if (schedule.is_live() && layout.references[schedule.island] != bus) {
                is_held_[bus] = 0;
                values_[position(bus)] = injection[bus];
            } else {
                entries_.push_back({position(bus), position(bus), 1});
                values_[position(bus)] = schedule.is_live() ? network.buses[bus].angle_rad : 0;
            }
        }
    }

    void add(BranchIndex index) {
        const Branch& branch = network_.branches[index];
        const double x = branch.reactance_pu == 0 ? least_reactance_pu : branch.reactance_pu * branch.tap;
        const int own = static_cast<int>(values_.size());
        const bool is_stiff = std::abs(x) < low_reactance_pu;
        lines_.push_back({index, x, is_stiff ? own : none});
        if (is_stiff) {
            entries_.insert(
                entries_.end(),
                {{own, position(branch.from), 1}, {own, position(branch.to), -1}, {own, own, -x}});
            values_.push_back(branch.shift_rad);
        }
        for (const auto& [bus, sign] : {std::pair(branch.from, 1.0), {branch.to, -1.0}}) {
            if (is_held_[bus] != 0) {
                continue;
            }
            if (is_stiff) {
                entries_.push_back({position(bus), own, sign});
            } else {
                entries_.push_back({position(bus), position(branch.from), sign / x});
                entries_.push_back({position(bus), position(branch.to), -sign / x});
                values_[position(bus)] += sign * branch.shift_rad / x;
            }
        }
    }

    DcSolution solve() {
        DcSolution solution{false, PerBus<double>(network_.buses.size()),
                            PerBranch<double>(network_.branches.size()),
                            PerBranch<std::uint8_t>(network_.branches.size())};
        PivotedLu factors(static_cast<int>(values_.size()), std::move(entries_));
        if (factors.singular()) {
            return solution;
        }
        factors.solve(values_);
        solution.is_solved = std::ranges::all_of(values_, [](double value) { return std::isfinite(value); });
        std::copy_n(values_.begin(), network_.buses.size(), solution.angle_rad.begin());
        for (const Line& line : lines_) {
            const Branch& branch = network_.branches[line.branch];
            const double drop = solution.angle_rad[branch.from] - solution.angle_rad[branch.to];
            solution.closed[line.branch] = 1;
            solution.flow_pu[line.branch] =
                line.unknown == none ? (drop - branch.shift_rad) / line.reactance : values_[line.unknown];
        }
        return solution;
    }

private:
    static constexpr int none = -1;
    struct Line {
        BranchIndex branch;
        double reactance;
        int unknown;
    };

    const Network& network_;
    PerBus<std::uint8_t> is_held_;
    std::vector<double> values_;
    std::vector<MatrixEntry> entries_;
    std::vector<Line> lines_;
};

DcSolution solve_dc(const Network& network, const FlowLayout& layout, const Outage& outage,
                    const PerBus<double>& injection) {
    DcSystem system(network, layout, injection);
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& branch = network.branches[index];
        if (branch.in_service && layout.buses[branch.from].is_live() &&
            std::ranges::find(outage.branches, index) == outage.branches.end()) {
            system.add(index);
        }
    }
    return system.solve();
}

/// Per unit, with shunts as loads and links without losses.
PerBus<double> lossless_injections(const Network& network, const FlowLayout& layout) {
    PerBus<double> injection(network.buses.size());
    for (const BusIndex bus : network.buses.indices()) {
        injection[bus] = layout.buses[bus].injection.real() - network.buses[bus].shunt_mw / network.base_mva;
    }
    for (const LinkIndex index : network.links.indices()) {
        if (const Link& link = network.links[index]; layout.carries[index] != 0) {
            injection[link.to] += (link.flow_mw - delivered_mw(link, link.flow_mw)) / network.base_mva;
        }
    }
    return injection;
}

/// Balances each island in proportion to the weights, and returns what it lacked.
template <class Weight>
std::vector<double> balance(const FlowLayout& layout, PerBus<double>& injection, Weight weight) {
    std::vector<double> lack(layout.references.size());
    std::vector<double> total(layout.references.size());
    for (const BusIndex bus : layout.buses.indices()) {
        if (layout.buses[bus].is_live()) {
            lack[layout.buses[bus].island] -= injection[bus];
            total[layout.buses[bus].island] += weight(bus);
        }
    }
    for (const BusIndex bus : layout.buses.indices()) {
        if (const int island = layout.buses[bus].island; island != Islands::none && total[island] > 0) {
            injection[bus] += lack[island] * weight(bus) / total[island];
        }
    }
    return lack;
}

/// It shows equations that are singular but for rounding.
BusMismatch worst_mismatch(const Network& network, const FlowLayout& layout, const DcSolution& solution,
                           PerBus<double> injection) {
    for (const BranchIndex index : network.branches.indices()) {
        injection[network.branches[index].from] -= solution.flow_pu[index];
        injection[network.branches[index].to] += solution.flow_pu[index];
    }
    BusMismatch worst;
    for (const BusIndex bus : network.buses.indices()) {
        const double excess_mw = -injection[bus] * network.base_mva;
        if (layout.buses[bus].is_live() && std::abs(excess_mw) > std::abs(worst.power_mva.real())) {
            worst = {bus, excess_mw};
        }
    }
    return worst;
}

} // namespace

AcFlow dc_power_flow(const Network& network, const Outage& outage, const AcFlowOptions& options) {
    const FlowLayout layout = lay_out(network, outage, options);
    PerBus<double> injection = lossless_injections(network, layout);
    AcFlow flow = scheduled_flow(network, layout, balance(layout, injection, [&](BusIndex bus) {
                                     return layout.buses[bus].slack_share;
                                 }));
    const DcSolution solution = solve_dc(network, layout, outage, injection);
    flow.iterations = 1;
    const BusMismatch worst = worst_mismatch(network, layout, solution, injection);
    flow.mismatch_pu = std::abs(worst.power_mva) / network.base_mva;
    flow.converged = solution.is_solved && flow.mismatch_pu <= options.tolerance_pu;
    if (!flow.converged) {
        flow.worst_buses = {worst};
    }
    flow.angle_rad = solution.angle_rad;
    flow.closed = solution.closed;
    for (const BusIndex bus : network.buses.indices()) {
        flow.voltage_pu[bus] = layout.buses[bus].is_live() ? 1 : 0;
    }
    for (const BranchIndex index : network.branches.indices()) {
        const double flow_mw = solution.flow_pu[index] * network.base_mva;
        flow.branch_mva[index] = {flow_mw, -flow_mw};
    }
    for (Complex& output : flow.generation_mva) {
        output.imag(0);
    }
    for (LinkPower& link : flow.link_mva) {
        link = {link.from_mva.real(), -link.from_mva.real()};
    }
    return flow;
}

PerBus<double> starting_angles(const Network& network, const FlowLayout& layout, const Outage& outage) {
    PerBus<double> injection = lossless_injections(network, layout);
    balance(layout, injection, [&](BusIndex bus) { return std::max(0.0, network.buses[bus].load_mw); });
    DcSolution solution = solve_dc(network, layout, outage, injection);
    return solution.is_solved ? std::move(solution.angle_rad) : PerBus<double>(network.buses.size());
}

} // namespace gridrisk
