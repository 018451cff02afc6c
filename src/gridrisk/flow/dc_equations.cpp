#include "gridrisk/flow/dc_equations.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gridrisk {
namespace {

/// Below this, a susceptance would drown those beside it in rounding.
constexpr double low_reactance_pu = 1e-5;
/// A flow of more than this many times the transfer that causes it means that reactances cancel.
constexpr double largest_credible_factor = 1e9;

/// An island's reference is its bus with the most branches. That is near its middle, which keeps the PTDFs
/// small.
PerBus<std::uint8_t> buses_with_angles(const Network& network, const Islands& islands) {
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
    PerBus<std::uint8_t> has_angle;
    for (const BusIndex bus : network.buses.indices()) {
        has_angle.push_back(islands.of_bus[bus] != Islands::none && references[islands.of_bus[bus]] != bus);
    }
    return has_angle;
}

std::vector<DcLine> lines_in_service(const Network& network) {
    std::vector<DcLine> lines;
    DisjointSets tied(network.buses.count());
    for (const BranchIndex index : network.branches.indices()) {
        if (const Branch& branch = network.branches[index]; branch.in_service) {
            lines.push_back(
                {index, branch.reactance_pu * branch.tap,
                 branch.reactance_pu == 0 && !tied.join(position(branch.from), position(branch.to))});
        }
    }
    return lines;
}

} // namespace

double limit_mva(const Branch& branch, Rating rating) {
    const double chosen = rating == Rating::c ? branch.rate_c_mw : rating == Rating::b ? branch.rate_b_mw : 0;
    const double limit = chosen > 0 ? chosen : branch.rate_a_mw;
    if (branch.monitored && limit > 0) {
        return limit;
    }
    return no_limit;
}

DcEquations::DcEquations(const Network& network, std::vector<DcLine> lines,
                         const PerBus<std::uint8_t>& has_angle)
    : base_mva_(network.base_mva), lines_(std::move(lines)), factors_(factorise(network, has_angle)) {}

DcEquations::DcEquations(const Network& network, const Islands& islands)
    : DcEquations(network, lines_in_service(network), buses_with_angles(network, islands)) {
    if (singular() || !factors_are_credible()) {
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
            throw InputError(fmt::format("{} closes a loop of zero reactances whose phase shifts do not add "
                                         "up to 0; give one of its branches a reactance",
                                         element_name(line.branch)));
        }
    }
}

SparseLu DcEquations::factorise(const Network& network, const PerBus<std::uint8_t>& has_angle) {
    unknowns_ = static_cast<int>(std::ranges::count(has_angle, 1));
    for (DcLine& line : lines_) {
        line.is_low_impedance =
            !line.closes_zero_impedance_loop && std::abs(line.reactance_pu) < low_reactance_pu;
        unknowns_ += static_cast<int>(line.is_low_impedance);
    }
    int next = 0;
    for (const BusIndex bus : network.buses.indices()) {
        unknown_of_bus_.push_back(has_angle[bus] != 0 ? next++ : ground());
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
        const double shift = branch.shift_rad * network.base_mva;
        line.plus = line.minus = ground();
        if (line.is_low_impedance) {
            line.plus = next++;
            line.gain = 1;
            add_pair(from, line.plus, 1);
            add_pair(to, line.plus, -1);
            add(line.plus, line.plus, -line.reactance_pu);
            shift_side_[line.plus] = shift;
        } else if (!line.closes_zero_impedance_loop) {
            line.plus = from;
            line.minus = to;
            line.gain = 1 / line.reactance_pu;
            line.offset_mw = -line.gain * shift;
            add(from, from, line.gain);
            add(to, to, line.gain);
            add_pair(from, to, -line.gain);
            shift_side_[from] -= line.offset_mw;
            shift_side_[to] += line.offset_mw;
        }
    }
    return {unknowns_, std::move(entries)};
}

// Rounding can hide a singular matrix from the factorisation, but not from the flows of arbitrary injections.
bool DcEquations::factors_are_credible() const {
    Random random(1);
    PerBus<double> injection_mw(unknown_of_bus_.size());
    std::ranges::generate(injection_mw, [&] { return random.uniform(-1, 1); });
    return std::ranges::all_of(flows_from(injection_mw),
                               [](double flow_mw) { return std::abs(flow_mw) < largest_credible_factor; });
}

std::vector<double> DcEquations::solve(const std::vector<double>& right_side) const {
    std::vector<double> solution(unknowns_ + 1, 0.0);
    factors_.solve(right_side, solution);
    return solution;
}

std::vector<double> DcEquations::solve(std::vector<double> right_side,
                                       const PerBus<double>& injection_mw) const {
    for (const BusIndex bus : injection_mw.indices()) {
        right_side[unknown_of(bus)] += injection_mw[bus];
    }
    return solve(right_side);
}

std::vector<double> DcEquations::read_flows(const std::vector<double>& solution, bool with_shifts) const {
    return column(lines_, [&](const DcLine& line) {
        const double flow_mw = line.gain * (solution[line.plus] - solution[line.minus]);
        return with_shifts ? flow_mw + line.offset_mw : flow_mw;
    });
}

DcEquations::PowerFlow DcEquations::power_flow(const PerBus<double>& injection_mw) const {
    const std::vector<double> solution = solve(shift_side_, injection_mw);
    PowerFlow flow{PerBus<double>(unknown_of_bus_.size()), read_flows(solution, true)};
    std::ranges::transform(unknown_of_bus_, flow.angle_rad.begin(),
                           [&](int unknown) { return solution[unknown] / base_mva_; });
    return flow;
}

std::vector<double> DcEquations::flows_from(const PerBus<double>& injection_mw) const {
    return read_flows(solve(std::vector(unknowns_ + 1, 0.0), injection_mw), false);
}

std::vector<double> DcEquations::shifter_flows() const {
    return read_flows(solve(shift_side_), true);
}

std::vector<double> DcEquations::sensitivities(const DcLine& line) const {
    std::vector<double> right_side(unknowns_ + 1, 0.0);
    right_side[line.plus] += line.gain;
    right_side[line.minus] -= line.gain;
    return solve(right_side);
}

} // namespace gridrisk
