#include "gridrisk/flow/ac_violations.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace gridrisk {
namespace {

constexpr std::array<std::array<std::string_view, 2>, 8> names_and_units{{
    {"", ""},
    {"overload", "MVA"},
    {"voltage", "p.u."},
    {"angle_difference", "degrees"},
    {"interface", "MW"},
    {"active_output", "MW"},
    {"reactive_output", "Mvar"},
    {"no_solution", "MVA"},
}};

struct Range {
    double least = 0;
    double most = 0;
};

Range reactive_range(const Generator& unit, double output_mw) {
    if (!unit.capability) {
        return {unit.min_mvar, unit.max_mvar};
    }
    const auto [low, high] = *unit.capability;
    const double along = (output_mw - low.output_mw) / (high.output_mw - low.output_mw);
    return {std::max(unit.min_mvar, std::lerp(low.min_mvar, high.min_mvar, along)),
            std::min(unit.max_mvar, std::lerp(low.max_mvar, high.max_mvar, along))};
}

class LimitCheck {
public:
    LimitCheck(const Network& network, const AcFlow& flow, const LimitRules& rules)
        : network_(network), flow_(flow), rules_(rules) {}

    std::vector<Violation> run() {
        check_branches();
        check_interfaces();
        check_active_outputs();
        if (!rules_.is_dc) {
            check_voltages();
            check_reactive_outputs();
        }
        std::ranges::stable_sort(found_, std::greater(), &Violation::excess_pu);
        return std::move(found_);
    }

private:
    void check(ViolationKind kind, int element, double value, Range range, double units_per_pu) {
        const double limit = value > range.most ? range.most : std::max(value, range.least);
        if (const double excess = std::abs(value - limit); excess > rules_.tolerance_pu * units_per_pu) {
            found_.push_back({kind, element, value, limit, excess / units_per_pu});
        }
    }

    void check_branches() {
        constexpr double degrees = 180 / std::numbers::pi;
        for (const BranchIndex index : network_.branches.indices()) {
            if (flow_.closed[index] == 0) {
                continue;
            }
            const Branch& branch = network_.branches[index];
            check(ViolationKind::overload, position(index),
                  carried_mva(network_, flow_, index, rules_.of_current),
                  {0, limit_mva(branch, rules_.rating)}, network_.base_mva);
            if (rules_.angles) {
                check(ViolationKind::angle_difference, position(index),
                      degrees * (flow_.angle_rad[branch.from] - flow_.angle_rad[branch.to]),
                      {degrees * branch.min_angle_rad, degrees * branch.max_angle_rad}, degrees);
            }
        }
    }

    void check_interfaces() {
        for (int index = 0; const Interface& interface : network_.interfaces) {
            double flow_mw = 0;
            for (const Interface::Term& term : interface.terms) {
                flow_mw += term.weight * flow_.branch_mva[term.branch].from.real();
            }
            check(ViolationKind::interface, index++, flow_mw, {interface.min_mw, interface.max_mw},
                  network_.base_mva);
        }
    }

    void check_active_outputs() {
        for (const GeneratorIndex index : network_.generators.indices()) {
            if (const Generator& unit = network_.generators[index]; flow_.runs[index] != 0) {
                check(ViolationKind::active_output, position(index), flow_.generation_mva[index].real(),
                      {unit.min_mw, unit.max_mw}, network_.base_mva);
            }
        }
    }

    void check_voltages() {
        for (const BusIndex index : network_.buses.indices()) {
            if (flow_.role[index] != BusRole::de_energised) {
                const auto [least, most] = voltage_limits(network_.buses[index], rules_.rating);
                check(ViolationKind::voltage, position(index), flow_.voltage_pu[index], {least, most}, 1);
            }
        }
    }

    /// By bus, as a power flow does not decide how the sources at one bus share their output.
    void check_reactive_outputs() {
        PerBus<std::pair<double, Range>> totals(network_.buses.size());
        const auto add = [&](BusIndex bus, double output_mvar, Range range) {
            totals[bus].first += output_mvar;
            totals[bus].second.least += range.least;
            totals[bus].second.most += range.most;
        };
        for (const GeneratorIndex index : network_.generators.indices()) {
            if (const Generator& unit = network_.generators[index]; flow_.runs[index] != 0) {
                const Complex output = flow_.generation_mva[index];
                add(unit.bus, output.imag(), reactive_range(unit, output.real()));
            }
        }
        for (const LinkIndex index : network_.links.indices()) {
            if (const Link& link = network_.links[index]; flow_.carries[index] != 0) {
                const auto& [from, to] = flow_.link_mva[index];
                add(link.from, -from.imag(), {link.from_terminal.min_mvar, link.from_terminal.max_mvar});
                add(link.to, -to.imag(), {link.to_terminal.min_mvar, link.to_terminal.max_mvar});
            }
        }
        for (const BusIndex bus : network_.buses.indices()) {
            check(ViolationKind::reactive_output, position(bus), totals[bus].first, totals[bus].second,
                  network_.base_mva);
        }
    }

    const Network& network_;
    const AcFlow& flow_;
    const LimitRules& rules_;
    std::vector<Violation> found_;
};

} // namespace

std::string_view violation_name(ViolationKind kind) {
    return names_and_units.at(position(kind))[0];
}

std::string_view violation_units(ViolationKind kind) {
    return names_and_units.at(position(kind))[1];
}

VoltageRange voltage_limits(const Bus& bus, Rating rating) {
    const VoltageRange normal{bus.min_voltage_pu, bus.max_voltage_pu};
    return rating == Rating::a ? normal : bus.emergency_voltage.value_or(normal);
}

double carried_mva(const Network& network, const AcFlow& flow, BranchIndex branch, bool of_current) {
    of_current = of_current || network.branches[branch].rating_is_current;
    const auto square = [&](Complex power, BusIndex bus) {
        const double voltage = of_current && flow.voltage_pu[bus] > 0 ? flow.voltage_pu[bus] : 1;
        return (power.real() * power.real() + power.imag() * power.imag()) / (voltage * voltage);
    };
    return std::sqrt(std::max(square(flow.branch_mva[branch].from, network.branches[branch].from),
                              square(flow.branch_mva[branch].to, network.branches[branch].to)));
}

std::vector<Violation> find_violations(const Network& network, const AcFlow& flow, const LimitRules& rules) {
    if (flow.converged) {
        return LimitCheck(network, flow, rules).run();
    }
    const BusMismatch worst = flow.worst_buses.empty() ? BusMismatch{} : flow.worst_buses.front();
    const double mismatch_mva = std::abs(worst.power_mva);
    return {{ViolationKind::no_solution, position(worst.bus), mismatch_mva, 0,
             std::max(mismatch_mva / network.base_mva, flow.mismatch_pu)}};
}

} // namespace gridrisk
