#include "gridrisk/opf/binding_limits.hpp"

#include "gridrisk/opf/opf_point.hpp"

#include <algorithm>
#include <numbers>

namespace gridrisk {
namespace {

/// At the end, each limit's distance times its multiplier is tiny. It binds if it is this near, in p.u., and
/// its multiplier, as a share of the largest LMP, is the larger of the two.
constexpr double farthest_binding = 1e-3;
constexpr double least_multiplier = 1e-6;

double size_of_pu(LimitUnit unit, double base_mva) {
    return unit == LimitUnit::pu ? 1 : unit == LimitUnit::degree ? 180 / std::numbers::pi : base_mva;
}

/// The objective's scale.
double largest_price(const NetworkState& state, const InteriorResult& result) {
    double largest = 0;
    for (const NetworkState::BusPart& bus : state.buses) {
        if (bus.active_row != absent) {
            largest = std::max(largest, std::abs(result.row_multipliers[bus.active_row]));
        }
    }
    return std::max(largest, 1.0);
}

/// A flow's row is not the flow itself: see `state_branches.cpp`.
void restate_flow(const Network& network, const StateRules& rules, const OpfPoint& point,
                  BindingLimit& limit) {
    const auto index = static_cast<BranchIndex>(limit.element);
    const Branch& branch = network.branches[index];
    const bool from = limit.kind == LimitKind::flow_from;
    const Complex mva = from ? point.branches[index].mva.from : point.branches[index].mva.to;
    const double rating = rating_mva(branch, rules.rating);
    if (rules.model == NetworkModel::dc) {
        limit.value = mva.real();
        limit.limit = limit.upper ? rating : -rating;
        return;
    }
    const double voltage =
        rules.flow_limit == FlowLimit::current ? point.buses[from ? branch.from : branch.to].voltage_pu : 1;
    limit.value = std::abs(mva) / voltage;
    limit.limit = rating;
    limit.multiplier *= voltage * voltage;
}

void restate_interface(const Network& network, const OpfPoint& point, BindingLimit& limit) {
    const Interface& interface = network.interfaces[limit.element];
    limit.limit = limit.upper ? interface.max_mw : interface.min_mw;
    limit.value = 0;
    for (const Interface::Term& term : interface.terms) {
        limit.value += term.weight * point.branches[term.branch].mva.from.real();
    }
}

} // namespace

LimitDescription describe(LimitKind kind) {
    using enum LimitOwner;
    using enum LimitUnit;
    static constexpr auto descriptions = std::to_array<LimitDescription>({
        {"voltage", bus, pu},
        {"shunt", bus, mvar},
        {"shunt_move", bus, mvar},
        {"voltage_move", bus, pu},
        {"active_output", generator, mw},
        {"reactive_output", generator, mvar},
        {"capability", generator, mvar},
        {"power_factor", generator, mvar},
        {"output_move", generator, mw},
        {"reserve_room", generator, mw},
        {"reserve_ramp", generator, mw},
        {"flow_from", branch, mva},
        {"flow_to", branch, mva},
        {"angle_difference", branch, degree},
        {"tap", branch, pu},
        {"tap_move", branch, pu},
        {"shift", branch, degree},
        {"shift_move", branch, degree},
        {"link_flow", link, mw},
        {"link_move", link, mw},
        {"link_reactive_from", link, mvar},
        {"link_reactive_to", link, mvar},
        {"interface", interface, mw},
        {"import", interchange, mw},
        {"export", interchange, mw},
        {"reserve", reserve, mw},
    });
    static_assert(descriptions.size() == position(LimitKind::reserve) + 1);
    return descriptions[position(kind)];
}

std::string_view unit_name(LimitUnit unit) {
    static constexpr auto names = std::to_array<std::string_view>({"p.u.", "MW", "Mvar", "MVA", "degree"});
    return names[position(unit)];
}

std::vector<BindingLimit> find_binding_limits(const OpfProgram& program, const Network& network,
                                              const StateRules& rules, const NetworkState& state,
                                              const InteriorResult& result) {
    const OpfPoint point = read_operating_point(program, network, state, result);
    const double price = largest_price(state, result);
    std::vector<BindingLimit> binding;
    for (const auto& [kind, element, variable, row] : state.limits) {
        const bool is_row = row != absent;
        const Bounds bounds = is_row ? program.shape().rows[row] : program.shape().variables[variable];
        const double value = is_row ? result.rows[row] : result.x[variable];
        const double multiplier =
            is_row ? result.row_multipliers[row] : result.variable_multipliers[variable];
        const bool upper = multiplier > 0;
        const double distance = upper ? bounds.upper - value : value - bounds.lower;
        const bool binds = distance <= farthest_binding &&
                           std::abs(multiplier) / price > std::max(distance, least_multiplier);
        const double size = size_of_pu(describe(kind).unit, network.base_mva);
        if (bounds.lower > bounds.upper) { // Each side is in conflict with the other.
            binding.push_back({kind, element, false, bounds.upper * size, bounds.lower * size, 1 / size});
            binding.push_back({kind, element, true, bounds.lower * size, bounds.upper * size, 1 / size});
            continue;
        }
        if (!binds || (kind == LimitKind::reserve_ramp && !upper)) {
            continue;
        }
        BindingLimit& limit = binding.emplace_back(BindingLimit{kind, element, upper, value * size,
                                                                (upper ? bounds.upper : bounds.lower) * size,
                                                                std::abs(multiplier) / size});
        if (kind == LimitKind::flow_from || kind == LimitKind::flow_to) {
            restate_flow(network, rules, point, limit);
        } else if (kind == LimitKind::interface) {
            restate_interface(network, point, limit);
        }
    }
    return binding;
}

std::vector<Imbalance> find_imbalances(const OpfProgram& program, const Network& network,
                                       const NetworkState& state, const InteriorResult& result,
                                       double tolerance_pu) {
    const auto excess = [&](int row) {
        return row == absent ? 0 : result.rows[row] - program.shape().rows[row].lower;
    };
    std::vector<Imbalance> imbalances;
    for (const BusIndex bus : network.buses.indices()) {
        const Complex shortfall(excess(state.buses[bus].active_row), excess(state.buses[bus].reactive_row));
        if (std::abs(shortfall) > tolerance_pu) {
            imbalances.push_back({bus, shortfall * network.base_mva});
        }
    }
    std::ranges::stable_sort(imbalances, std::greater<>(),
                             [](const Imbalance& imbalance) { return std::norm(imbalance.shortfall_mva); });
    return imbalances;
}

} // namespace gridrisk
