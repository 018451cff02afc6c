#include "gridrisk/dynamics/controls.hpp"

namespace gridrisk {
namespace {

constexpr double voltage_scale_pu = 0.1;
/// A narrower range, in scales, leaves nothing to decide.
constexpr double narrowest_range = 1e-6;

Control voltage_control(const Machine& machine, int index, double start, const ControlRanges& ranges) {
    return {ControlKind::voltage,
            GridElement::generator(machine.generator),
            index,
            start,
            start - ranges.voltage_range_pu,
            start + ranges.voltage_range_pu,
            voltage_scale_pu};
}

Control power_control(const Machine& machine, int index, double start, const Network& network) {
    const Generator& unit = network.generators[machine.generator];
    const double base_mva = machine.size * network.base_mva;
    return {ControlKind::power,
            GridElement::generator(machine.generator),
            index,
            start,
            std::min(start, std::max(unit.min_mw / base_mva, machine.turbine_limit.least)),
            std::max(start, std::min(unit.max_mw / base_mva, machine.turbine_limit.most)),
            1,
            base_mva};
}

} // namespace

std::string_view name_of(ControlKind kind) {
    return std::array{"voltage", "power", "load"}.at(position(kind));
}

std::vector<Control> list_controls(const RampModel& model, const ControlRanges& ranges) {
    const DynamicGrid& grid = model.dae().grid();
    const Vector& start = model.start_controls();
    std::vector<Control> controls;
    for (const Dae::LiveMachine& live : model.dae().machines()) {
        const Machine& machine = grid.machines[live.machine];
        if (const int index = DynamicGrid::voltage_control(live.machine); machine.exciter_gain > 0) {
            controls.push_back(voltage_control(machine, index, start[index], ranges));
        }
        const int index = DynamicGrid::power_control(live.machine);
        controls.push_back(power_control(machine, index, start[index], grid.network));
    }
    for (const Dae::LiveLoad& live : model.dae().loads()) {
        if (const Load& load = grid.loads[live.load]; load.can_be_shed()) {
            const int index = grid.load_control(live.load);
            controls.push_back({ControlKind::load, GridElement::load(load.bus), index, start[index],
                                std::max(0.0, start[index] - ranges.max_shed_share), 1, 1,
                                grid.network.buses[load.bus].load_mw});
        }
    }
    std::erase_if(controls,
                  [](const Control& each) { return each.most - each.least < narrowest_range * each.scale; });
    return controls;
}

std::vector<std::int32_t> select_controls(const std::vector<Control>& controls, const Vector& slopes,
                                          int count) {
    std::vector<std::int32_t> order(controls.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](int at) { return controls[at].promise(slopes[at]); });
    order.resize(std::min<std::size_t>(order.size(), count));
    std::ranges::sort(order);
    return order;
}

} // namespace gridrisk
