#pragma once

#include "gridrisk/commands/stabilize/stabilize_input.hpp"
#include "gridrisk/dynamics/stabilization.hpp"
#include "gridrisk/dynamics/switching.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/result/output.hpp"

#include <array>

namespace gridrisk {

/// All that is known of a scenario but its trajectories.
struct ScenarioOutcome {
    ScenarioOutcome(const StabilizeStudy& study, std::size_t place, EmergencyRun run);

    std::string name;
    std::string error; ///< If a task broke down.
    Aftermath aftermath;
    Damage damage;
    /// At the end of the emergency, or if it was optimised, of a ramp with no action.
    Margins before;
    Margins after;
    std::optional<Stabilization> stabilization;

    void take(const DynamicGrid& grid, Stabilization found);

    bool has_state() const { return aftermath.end != EmergencyEnd::collapsed; }
    bool has_answer() const { return stabilization && stabilization->end != StabilizationEnd::unstable; }
    int iterations() const;
    /// NaN without an answer.
    double penalty_before() const;
    double penalty_after() const;
    /// Of nominal load that the actions restore, or with a sign of -1 that they shed.
    double load_moved_mw(double sign) const;
    /// Why the run is not a success; else empty.
    std::string failure() const;
    /// What a user should know before acting on the result.
    std::vector<std::string> cautions(const RelaySettings& relays) const;
};

/// Each of the margins by name.
struct MarginColumn {
    const char* name;
    const char* units;
    const char* title;
    int decimals;
    double Margins::*value;
};

inline constexpr std::array<MarginColumn, 9> margin_columns{{
    {"min_voltage_pu", "p.u.", "lowest voltage", 3, &Margins::min_voltage_pu},
    {"max_voltage_pu", "p.u.", "highest voltage", 3, &Margins::max_voltage_pu},
    {"voltage_violations", "1", "buses outside their limits", 0, &Margins::voltage_violations},
    {"min_frequency_hz", "Hz", "lowest frequency", 3, &Margins::min_frequency_hz},
    {"max_frequency_hz", "Hz", "highest frequency", 3, &Margins::max_frequency_hz},
    {"max_angle_deg", "degrees", "widest rotor angle", 1, &Margins::max_angle_deg},
    {"max_loading", "1", "highest branch loading", 3, &Margins::max_loading},
    {"overloaded_branches", "1", "overloaded branches", 0, &Margins::overloaded_branches},
    {"load_mw", "MW", "load served", 0, &Margins::load_mw},
}};

/// The extremes along a ramp, in the units of the study's limits.
struct PathRange {
    PathRange(const Extremes& path, double nominal_hz);

    double max_angle_deg;
    double min_voltage_pu;
    double max_voltage_pu;
    double min_frequency_hz;
    double max_frequency_hz;
};

struct NamedElement {
    std::string element;
    std::string label;
};

/// Names and labels of a grid's elements.
class GridLabels {
public:
    explicit GridLabels(const Network& network) : network_(network), labels_(network) {}

    NamedElement operator()(GridElement element) const;

private:
    const Network& network_;
    ElementLabels labels_;
};

/// NaN for a voltage.
double change_mw(const ControlAction& action);

/// The elements that name the columns of the trajectories, the machine data in force, and each scenario's
/// samples.
std::vector<const TableSchema*> trajectory_tables();
Output grid_output(const StabilizeStudy& study);
Output emergency_output(const DynamicGrid& grid, std::size_t scenario, const EmergencyRun& run);
Output replay_output(std::size_t scenario, const Stabilization& found);

/// The tables whose rows span the scenarios. Without `is_whole` the output has only what a sweep keeps.
std::vector<const TableSchema*> scenario_tables();
Output scenario_output(const StabilizeStudy& study, const std::vector<ScenarioOutcome>& outcomes,
                       bool is_whole);

std::string stabilize_text(const std::string& name, const StabilizeStudy& study,
                           const std::vector<ScenarioOutcome>& outcomes);

} // namespace gridrisk
