#include "gridrisk/dynamics/trajectory.hpp"

namespace gridrisk {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

std::span<double> new_row(Vector& table, std::size_t columns) {
    table.resize(table.size() + columns, unknown);
    return std::span(table).last(columns);
}

} // namespace

void Trajectory::record(const Dae& dae, double now_s, ConstSpan y, ConstSpan controls) {
    const DynamicGrid& grid = dae.grid();
    time_s.push_back(now_s);
    const auto voltages = new_row(voltage_pu, grid.network.buses.size());
    for (const Dae::LiveBus& live : dae.buses()) {
        voltages[position(live.bus)] = Dae::voltage_pu(y, live.at);
    }
    const auto frequencies = new_row(frequency_hz, grid.machines.size());
    const auto angles = new_row(angle_deg, grid.machines.size());
    for (const Dae::LiveMachine& live : dae.machines()) {
        const MachineState state = MachineState::from(&y[live.at]);
        frequencies[live.machine] = grid.settings.frequency_hz + state.slip_hz;
        angles[live.machine] = state.angle_rad * degrees_per_radian;
    }
    const auto loadings = new_row(loading, grid.network.branches.size());
    for (const Dae::LiveBranch& live : dae.branches()) {
        loadings[position(live.branch)] = Dae::loading(y, live);
    }
    const auto loads = new_row(load_mw, grid.loads.size());
    for (const Dae::LiveLoad& live : dae.loads()) {
        loads[live.load] =
            controls[grid.load_control(live.load)] * dae.point(live, y).drawn_pu() * grid.network.base_mva;
    }
}

Margins final_margins(const DynamicGrid& grid, const Trajectory& trajectory) {
    Margins margins{unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown};
    if (trajectory.time_s.empty()) {
        return margins;
    }
    const auto last_row = [&](const Vector& table) {
        return std::span(table).last(table.size() / trajectory.time_s.size());
    };
    margins.max_loading = margins.load_mw = margins.voltage_violations = margins.overloaded_branches = 0;
    for (auto bus = grid.network.buses.begin(); const double voltage : last_row(trajectory.voltage_pu)) {
        margins.min_voltage_pu = std::fmin(margins.min_voltage_pu, voltage);
        margins.max_voltage_pu = std::fmax(margins.max_voltage_pu, voltage);
        margins.voltage_violations += voltage < bus->min_voltage_pu || voltage > bus->max_voltage_pu ? 1 : 0;
        ++bus;
    }
    for (const double frequency : last_row(trajectory.frequency_hz)) {
        margins.min_frequency_hz = std::fmin(margins.min_frequency_hz, frequency);
        margins.max_frequency_hz = std::fmax(margins.max_frequency_hz, frequency);
    }
    for (const double angle : last_row(trajectory.angle_deg)) {
        margins.max_angle_deg = std::fmax(margins.max_angle_deg, std::abs(angle));
    }
    for (const double loading : last_row(trajectory.loading)) {
        margins.max_loading = std::fmax(margins.max_loading, loading);
        margins.overloaded_branches += loading > 1 ? 1 : 0;
    }
    for (const double load_mw : last_row(trajectory.load_mw)) {
        margins.load_mw += load_mw > 0 ? load_mw : 0;
    }
    return margins;
}

std::size_t sample_size(const DynamicGrid& grid) {
    return 1 + grid.network.buses.size() + 2 * grid.machines.size() + grid.network.branches.size() +
           grid.loads.size();
}

} // namespace gridrisk
