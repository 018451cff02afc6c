#include "gridrisk/commands/stabilize/saved_states.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/dynamics/network_solution.hpp"
#include "gridrisk/result/result_reader.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace gridrisk {
namespace {

namespace names = stabilize_names;

/// A saved state balances its own network to rounding.
constexpr double largest_mismatch_pu = 1e-7;

/// One element of a state.
struct Part {
    const DynamicGrid& grid;
    GridState& state;
    int at;

    // The standard lets a complex number be seen as an array of its two parts.
    double* voltage() const { return reinterpret_cast<double*>(&state.voltage[BusIndex{at}]); }
};

/// A column that can be read back, as `place` gives a reference to its value.
struct StateColumn : Column<Part> {
    template <class Place>
    StateColumn(std::string name, std::string units, std::string meaning, Place place)
        : Column(std::move(name), std::move(units), std::move(meaning), place),
          restore([place](const Part& part, double value) {
              using Value = std::remove_reference_t<decltype(place(part))>;
              // A switch may have opened since the start, but none closes.
              const bool fits =
                  std::is_integral_v<Value> ? value == 0 || value == place(part) : std::isfinite(value);
              if (fits) {
                  place(part) = static_cast<Value>(value);
              }
              return fits;
          }) {}

    std::function<bool(const Part&, double)> restore;
};

struct StateTable : ResultTable<Part> {
    StateTable(const std::string& group, const char* named_by, int (*row_count)(const GridState&),
               std::vector<StateColumn> own)
        : ResultTable(
              {"/stabilize/scenario/N/state/" + group,
               Shape::rows,
               "The " + group +
                   " at the end of an emergency that did not collapse, which `emergency.start` reads.",
               {},
               0,
               named_by},
              {own.begin(), own.end()}),
          count(row_count), parts(std::move(own)) {}

    int (*count)(const GridState&);
    std::vector<StateColumn> parts;
};

const std::array<StateTable, 4> tables{{
    {"buses",
     names::buses,
     [](const GridState& state) { return state.voltage.count(); },
     {{"voltage_real_pu", "p.u.", "The real part of its voltage.",
       [](const Part& bus) -> auto& { return bus.voltage()[0]; }},
      {"voltage_imaginary_pu", "p.u.", "The imaginary part.",
       [](const Part& bus) -> auto& { return bus.voltage()[1]; }}}},
    {"branches",
     names::branches,
     [](const GridState& state) { return state.closed.count(); },
     {{"closed", "1", "Whether it is closed and energised.",
       [](const Part& branch) -> auto& { return branch.state.closed[BranchIndex{branch.at}]; }}}},
    {"machines",
     names::machines,
     [](const GridState& state) { return static_cast<int>(state.machines.size()); },
     {{"online", "1", "Whether it is on line.",
       [](const Part& unit) -> auto& { return unit.state.online[unit.at]; }},
      {"angle_rad", "rad", "Its rotor's angle.",
       [](const Part& unit) -> auto& { return unit.state.machines[unit.at].angle_rad; }},
      {"slip_hz", "Hz", "Its speed above nominal.",
       [](const Part& unit) -> auto& { return unit.state.machines[unit.at].slip_hz; }},
      {"flux_pu", "p.u.", "Its transient voltage, E'q.",
       [](const Part& unit) -> auto& { return unit.state.machines[unit.at].flux_pu; }},
      {"field_pu", "p.u.", "Its field voltage.",
       [](const Part& unit) -> auto& { return unit.state.machines[unit.at].field_pu; }},
      {"torque_pu", "p.u.", "Its turbine's torque.",
       [](const Part& unit) -> auto& { return unit.state.machines[unit.at].torque_pu; }},
      {"voltage_setpoint_pu", "p.u.", "Its exciter's set-point.",
       [](const Part& unit) -> auto& { return unit.state.controls[DynamicGrid::voltage_control(unit.at)]; }},
      {"power_setpoint_pu", "p.u.", "Its governor's set-point.",
       [](const Part& unit) -> auto& { return unit.state.controls[DynamicGrid::power_control(unit.at)]; }}}},
    {"loads",
     names::loads,
     [](const GridState& state) { return static_cast<int>(state.loads.size()); },
     {{"factor", "1", "The share of it that is connected.",
       [](const Part& load) -> auto& { return load.state.controls[load.grid.load_control(load.at)]; }},
      {"active_recovery", "1", "The state of its active power's recovery.",
       [](const Part& load) -> auto& { return load.state.loads[load.at][0]; }},
      {"reactive_recovery", "1", "The same for its reactive power.",
       [](const Part& load) -> auto& { return load.state.loads[load.at][1]; }}}},
}};

} // namespace

std::string of_scenario(std::string path, std::size_t place) {
    return path.replace(path.find("/N") + 1, 1, std::to_string(place + 1));
}

std::vector<const TableSchema*> state_tables() {
    return column(tables, [](const TableSchema& table) { return &table; });
}

std::vector<Sheet> state_sheets(std::size_t scenario, const DynamicGrid& grid, GridState state) {
    return column(tables, [&](const StateTable& table) {
        return table.of(IndexRange<int>(table.count(state)),
                        [&](int at) {
                            return Part{grid, state, at};
                        })
            .in_file(of_scenario(table.path, scenario));
    });
}

SavedStates::SavedStates(const std::filesystem::path& result) {
    const ResultReader file(result);
    file_ = file.name();
    if (!file.has("/stabilize/scenarios/scenario")) {
        refuse("it holds no emergency");
    }
    names_ = file.dataset("/stabilize/scenarios/scenario").texts();
    ends_ = file.dataset("/stabilize/scenarios/emergency").texts();
    end_s_ = file.dataset("/stabilize/scenarios/end_s").numbers();
    if (ends_.size() != names_.size() || end_s_.size() != names_.size()) {
        refuse("the columns of /stabilize/scenarios differ in length");
    }
    for (const std::string& path : file.dataset_paths()) {
        if (path.find("/state/") != std::string::npos) {
            columns_[path] = file.dataset(path).numbers();
        }
    }
}

void SavedStates::refuse(const std::string& cause) const {
    throw InputError({file_},
                     cause + "; expected a result of stabilize with this study's network and machines");
}

GridState SavedStates::state_of(std::size_t scenario, const DynamicGrid& grid) const {
    GridState state = grid.initial;
    for (const StateTable& table : tables) {
        const int count = table.count(state);
        for (const StateColumn& part : table.parts) {
            const std::string path = of_scenario(table.path, scenario) + "/" + part.schema.name;
            const Vector values = columns_.contains(path) ? columns_.at(path) : Vector();
            if (std::ssize(values) != count) {
                refuse(fmt::format("{} has {} values where this grid needs {}", path, values.size(), count));
            }
            for (int row = 0; row < count; ++row) {
                if (!part.restore({grid, state, row}, values[row])) {
                    refuse(fmt::format("{} holds {} in row {}", path, values[row], row + 1));
                }
            }
        }
    }
    const Dae dae(grid, state);
    if (dae.size() == 0 || !(network_mismatch(dae, state.controls, dae.pack(state)) <= largest_mismatch_pu)) {
        refuse(fmt::format("the state of scenario {} does not balance this network", scenario + 1));
    }
    return state;
}

std::vector<std::pair<std::string, Aftermath>> SavedStates::aftermaths(const DynamicGrid& grid) const {
    std::vector<std::pair<std::string, Aftermath>> saved;
    for (std::size_t place = 0; place < names_.size(); ++place) {
        for (const EmergencyEnd end : {EmergencyEnd::settled, EmergencyEnd::unsettled}) {
            if (ends_[place] == name_of(end)) {
                saved.emplace_back(names_[place],
                                   Aftermath{end, end_s_[place], 0, {}, state_of(place, grid)});
            }
        }
    }
    if (saved.empty()) {
        throw InputError({file_}, "every scenario in it collapsed, so there is no state to start from");
    }
    return saved;
}

} // namespace gridrisk
