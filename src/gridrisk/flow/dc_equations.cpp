#include "gridrisk/flow/dc_equations.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Below this, a susceptance would drown those beside it in rounding.
constexpr double low_reactance_pu = 1e-5;
/// A flow of more than this many times the transfer that causes it means that reactances cancel.
constexpr double largest_credible_factor = 1e9;

/// The bus with the most branches is near the middle of its island, which keeps the factors small.
std::vector<BusIndex> choose_references(const Network& network, const Islands& islands) {
    PerBus<int> degree(network.buses.size(), 0);
    for (const Branch& branch : network.branches) {
        degree[branch.from] += static_cast<int>(branch.in_service);
        degree[branch.to] += static_cast<int>(branch.in_service);
    }
    std::vector<BusIndex> references = islands.first_bus;
    for (const BusIndex bus : network.buses.indices()) {
        if (const int island = islands.of_bus[bus];
            island != Islands::none && degree[bus] > degree[references[island]]) {
            references[island] = bus;
        }
    }
    return references;
}

std::vector<DcLine> classify_lines(const Network& network) {
    std::vector<DcLine> lines;
    DisjointSets tied(network.buses.count());
    for (const BranchIndex index : network.branches.indices()) {
        if (const Branch& branch = network.branches[index]; branch.in_service) {
            DcLine& line = lines.emplace_back();
            line.branch = index;
            line.closes_zero_impedance_loop =
                branch.reactance_pu == 0 && !tied.join(position(branch.from), position(branch.to));
            line.is_low_impedance = !line.closes_zero_impedance_loop &&
                                    std::abs(branch.reactance_pu * branch.tap) < low_reactance_pu;
        }
    }
    return lines;
}

} // namespace

DcEquations::DcEquations(const Network& network, const Islands& islands)
    : lines_(classify_lines(network)), factors_(factorise(network, islands)) {
    if (factors_.singular() || !factors_are_credible(network)) {
        throw InputError(
            "the network's DC equations have no single solution: the negative reactances in a loop "
            "cancel the positive ones");
    }
    const std::vector<double> angles = solve(shift_side_);
    for (const DcLine& line : lines_) {
        const Branch& branch = network.branches[line.branch];
        const double across =
            (angles[unknown_of(branch.from)] - angles[unknown_of(branch.to)]) / network.base_mva;
        if (line.closes_zero_impedance_loop && std::abs(across - branch.shift_rad) > 1e-9) {
            throw InputError(
                fmt::format("branch:{} closes a loop of zero reactances whose phase shifts do not add "
                            "up to 0; give one of its branches a reactance",
                            position(line.branch) + 1));
        }
    }
}

// Angles are scaled by the base MVA, so that per-unit susceptances give flows in MW.
SparseLu DcEquations::factorise(const Network& network, const Islands& islands) {
    const std::vector<BusIndex> references = choose_references(network, islands);
    const auto has_angle = [&](BusIndex bus) {
        return islands.of_bus[bus] != Islands::none && references[islands.of_bus[bus]] != bus;
    };
    unknowns_ = static_cast<int>(std::ranges::count_if(lines_, &DcLine::is_low_impedance));
    for (const BusIndex bus : network.buses.indices()) {
        unknowns_ += static_cast<int>(has_angle(bus));
    }
    int next = 0;
    for (const BusIndex bus : network.buses.indices()) {
        unknown_of_bus_.push_back(has_angle(bus) ? next++ : ground());
    }

    std::vector<MatrixEntry> entries;
    const auto add = [&](int row, int column, double value) {
        if (row != ground() && column != ground()) {
            entries.push_back({row, column, value});
        }
    };
    const auto add_pair = [&](int first, int second, double value) {
        add(first, second, value);
        add(second, first, value);
    };
    shift_side_.assign(unknowns_ + 1, 0.0);
    for (DcLine& line : lines_) {
        const Branch& branch = network.branches[line.branch];
        const int from = unknown_of(branch.from);
        const int to = unknown_of(branch.to);
        const double reactance = branch.reactance_pu * branch.tap;
        const double shift = branch.shift_rad * network.base_mva;
        line.plus = line.minus = ground();
        if (line.is_low_impedance) {
            line.plus = next++;
            line.gain = 1;
            add_pair(from, line.plus, 1);
            add_pair(to, line.plus, -1);
            add(line.plus, line.plus, -reactance);
            shift_side_[line.plus] = shift;
        } else if (!line.closes_zero_impedance_loop) {
            line.plus = from;
            line.minus = to;
            line.gain = 1 / reactance;
            line.offset_mw = -line.gain * shift;
            add(from, from, line.gain);
            add(to, to, line.gain);
            add_pair(from, to, -line.gain);
            shift_side_[from] -= line.offset_mw;
            shift_side_[to] += line.offset_mw;
        }
    }
    return {unknowns_, entries};
}

// Rounding can hide a singular matrix from the factorisation, but not from the flows of arbitrary injections.
bool DcEquations::factors_are_credible(const Network& network) const {
    Random random(1);
    PerBus<double> injection_mw(network.buses.size());
    std::ranges::generate(injection_mw, [&] { return random.uniform(-1, 1); });
    return std::ranges::all_of(flows_from(injection_mw),
                               [](double flow_mw) { return std::abs(flow_mw) < largest_credible_factor; });
}

std::vector<double> DcEquations::solve(const std::vector<double>& right_side) const {
    std::vector<double> solution(unknowns_ + 1, 0.0);
    factors_.solve(right_side, solution);
    return solution;
}

std::vector<double> DcEquations::flows_for(const std::vector<double>& right_side) const {
    const std::vector<double> solution = solve(right_side);
    std::vector<double> flows;
    flows.reserve(lines_.size());
    for (const DcLine& line : lines_) {
        flows.push_back(line.gain * (solution[line.plus] - solution[line.minus]));
    }
    return flows;
}

std::vector<double> DcEquations::flows_from(const PerBus<double>& injection_mw) const {
    std::vector<double> right_side(unknowns_ + 1, 0.0);
    for (const BusIndex bus : injection_mw.indices()) {
        right_side[unknown_of(bus)] = injection_mw[bus];
    }
    return flows_for(right_side);
}

std::vector<double> DcEquations::shifter_flows() const {
    std::vector<double> flows = flows_for(shift_side_);
    for (std::size_t line = 0; line < lines_.size(); ++line) {
        flows[line] += lines_[line].offset_mw;
    }
    return flows;
}

std::vector<double> DcEquations::sensitivities(const DcLine& line) const {
    std::vector<double> right_side(unknowns_ + 1, 0.0);
    right_side[line.plus] += line.gain;
    right_side[line.minus] -= line.gain;
    return solve(right_side);
}

} // namespace gridrisk
