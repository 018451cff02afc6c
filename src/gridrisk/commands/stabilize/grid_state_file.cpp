#include "gridrisk/commands/stabilize/grid_state_file.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/dynamics/network_solution.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

namespace names = stabilize_names;

/// A saved state balances its own network to rounding.
constexpr double largest_mismatch_pu = 1e-7;

/// Calls `visit(info, count, at)` for each column of a state, where `at(row)` is a reference to the value.
template <class Visit>
void for_each_column(const std::string& group, const DynamicGrid& grid, GridState& state, Visit visit) {
    const auto table = [&](const char* name, const char* rows, int count) {
        return [&, name, rows, count](const char* column, const char* units, auto at) {
            visit(DatasetInfo{fmt::format("{}/state/{}/{}", group, name, column), units, rows}, count, at);
        };
    };
    // The standard lets a complex number be seen as an array of its two parts.
    const auto voltage = [&](int bus) { return reinterpret_cast<double*>(&state.voltage[BusIndex{bus}]); };
    const auto buses = table("buses", names::buses, state.voltage.count());
    buses("voltage_real_pu", "p.u.", [&](int at) -> auto& { return voltage(at)[0]; });
    buses("voltage_imaginary_pu", "p.u.", [&](int at) -> auto& { return voltage(at)[1]; });

    table("branches", names::branches, state.closed.count())(
        "closed", "1", [&](int at) -> auto& { return state.closed[BranchIndex{at}]; });

    const auto machines = table("machines", names::machines, grid.machine_count());
    machines("online", "1", [&](int at) -> auto& { return state.online[at]; });
    machines("angle_rad", "rad", [&](int at) -> auto& { return state.machines[at].angle_rad; });
    machines("slip_hz", "Hz", [&](int at) -> auto& { return state.machines[at].slip_hz; });
    machines("flux_pu", "p.u.", [&](int at) -> auto& { return state.machines[at].flux_pu; });
    machines("field_pu", "p.u.", [&](int at) -> auto& { return state.machines[at].field_pu; });
    machines("torque_pu", "p.u.", [&](int at) -> auto& { return state.machines[at].torque_pu; });
    machines("voltage_setpoint_pu", "p.u.",
             [&](int at) -> auto& { return state.controls[DynamicGrid::voltage_control(at)]; });
    machines("power_setpoint_pu", "p.u.",
             [&](int at) -> auto& { return state.controls[DynamicGrid::power_control(at)]; });

    const auto loads = table("loads", names::loads, grid.load_count());
    loads("factor", "1", [&](int at) -> auto& { return state.controls[grid.load_control(at)]; });
    loads("active_recovery", "1", [&](int at) -> auto& { return state.loads[at][0]; });
    loads("reactive_recovery", "1", [&](int at) -> auto& { return state.loads[at][1]; });
}

InputError misfit(const ResultReader& file, const std::string& cause) {
    return {{file.name()}, cause + "; expected a result of stabilize with this study's network and machines"};
}

GridState read_state(const ResultReader& file, std::size_t scenario, const DynamicGrid& grid) {
    GridState state = grid.initial;
    for_each_column(
        names::scenario_group(scenario), grid, state, [&](const DatasetInfo& info, int count, auto at) {
            const Vector values = file.dataset(info.path).numbers();
            if (std::ssize(values) != count) {
                throw misfit(file, fmt::format("{} has {} values where this grid needs {}", info.path,
                                               values.size(), count));
            }
            for (int row = 0; row < count; ++row) {
                using Value = std::remove_reference_t<decltype(at(row))>;
                // A switch may have opened since the start, but none closes.
                if (!std::isfinite(values[row]) ||
                    (std::is_integral_v<Value> && values[row] != 0 && values[row] != at(row))) {
                    throw misfit(file, fmt::format("{} holds {} in row {}", info.path, values[row], row + 1));
                }
                at(row) = static_cast<Value>(values[row]);
            }
        });
    const Dae dae(grid, state);
    if (dae.size() == 0 || !(network_mismatch(dae, state.controls, dae.pack(state)) <= largest_mismatch_pu)) {
        throw misfit(file,
                     fmt::format("the state of scenario {} does not balance this network", scenario + 1));
    }
    return state;
}

} // namespace

std::string stabilize_names::scenario_group(std::size_t place) {
    return "/stabilize/scenario/" + std::to_string(place + 1);
}

void write_grid_state(ResultWriter& file, std::size_t scenario, const DynamicGrid& grid,
                      const GridState& state) {
    GridState copy = state;
    for_each_column(
        names::scenario_group(scenario), grid, copy, [&](const DatasetInfo& info, int count, auto at) {
            using Value = std::remove_reference_t<decltype(at(0))>;
            std::vector<std::conditional_t<std::is_integral_v<Value>, std::int32_t, double>> values(count);
            for (int row = 0; row < count; ++row) {
                values[row] = at(row);
            }
            file.write(info, values);
        });
}

std::vector<SavedAftermath> read_grid_states(const ResultReader& file, const DynamicGrid& grid) {
    if (!file.has("/stabilize/scenarios/scenario")) {
        throw misfit(file, "it holds no emergency");
    }
    const std::vector<std::string> scenarios = file.dataset("/stabilize/scenarios/scenario").texts();
    const std::vector<std::string> outcomes = file.dataset("/stabilize/scenarios/emergency").texts();
    const Vector end_s = file.dataset("/stabilize/scenarios/end_s").numbers();
    if (outcomes.size() != scenarios.size() || end_s.size() != scenarios.size()) {
        throw misfit(file, "the columns of /stabilize/scenarios differ in length");
    }
    std::vector<SavedAftermath> saved;
    for (std::size_t place = 0; place < scenarios.size(); ++place) {
        for (const EmergencyEnd end : {EmergencyEnd::settled, EmergencyEnd::unsettled}) {
            if (outcomes[place] == name_of(end)) {
                saved.push_back(
                    {scenarios[place], {end, end_s[place], 0, {}, read_state(file, place, grid)}});
            }
        }
    }
    if (saved.empty()) {
        throw InputError({file.name()}, "every scenario in it collapsed, so there is no state to start from");
    }
    return saved;
}

} // namespace gridrisk
