#pragma once

#include "gridrisk/commands/stabilize/stabilize_study.hpp"
#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/dynamics/stabilization.hpp"
#include "gridrisk/dynamics/switching.hpp"
#include "gridrisk/grid/element_labels.hpp"

namespace gridrisk {

/// All that is known of a scenario but its trajectories.
struct ScenarioOutcome {
    std::string name;
    std::string error; ///< If a task broke down.
    Aftermath aftermath;
    Damage damage;
    /// At the end of the emergency, or if it was optimised, of a ramp with no action.
    Margins before;
    Margins after;
    std::optional<Stabilization> stabilization;

    ScenarioOutcome(const StabilizeStudy& study, std::size_t place, EmergencyRun run);
    void take(const DynamicGrid& grid, Stabilization found);

    bool has_state() const { return aftermath.end != EmergencyEnd::collapsed; }
    bool has_answer() const { return stabilization && stabilization->end != StabilizationEnd::unstable; }
    /// NaN without an answer.
    double penalty_before() const;
    double penalty_after() const;
    /// Of nominal load that the actions restore, or with a sign of -1 that they shed.
    double load_moved_mw(double sign) const;
    /// Why the run is not a success; else empty.
    std::string failure() const;
    /// The numbers of the scenarios table and of `--json`.
    std::vector<Outcome> numbers() const;
};

/// Simulates it, or takes its saved end.
EmergencyRun run_emergency(const StabilizeStudy& study, std::size_t place);

/// Totals over the scenarios, and the first failure among them.
Outcomes total_outcomes(const std::vector<ScenarioOutcome>& outcomes);

/// Each of the margins by name.
struct MarginColumn {
    const char* name;
    const char* units;
    const char* title;
    int decimals;
    double Margins::*value;
};

inline constexpr std::array<MarginColumn, 9> margin_columns{{
    {"min_voltage_pu", "p.u.", "lowest voltage, p.u.", 3, &Margins::min_voltage_pu},
    {"max_voltage_pu", "p.u.", "highest voltage, p.u.", 3, &Margins::max_voltage_pu},
    {"voltage_violations", "1", "buses outside their limits", 0, &Margins::voltage_violations},
    {"min_frequency_hz", "Hz", "lowest frequency, Hz", 3, &Margins::min_frequency_hz},
    {"max_frequency_hz", "Hz", "highest frequency, Hz", 3, &Margins::max_frequency_hz},
    {"max_angle_deg", "degrees", "widest rotor angle, degrees", 1, &Margins::max_angle_deg},
    {"max_loading", "1", "highest branch loading", 3, &Margins::max_loading},
    {"overloaded_branches", "1", "overloaded branches", 0, &Margins::overloaded_branches},
    {"load_mw", "MW", "load served, MW", 0, &Margins::load_mw},
}};

/// An action as its user sees it.
struct ActionRow {
    std::string element;
    std::string label;
    std::string control;
    double from_pu = 0;
    double to_pu = 0;
    double change_mw = 0; ///< NaN for a voltage.
    double benefit = 0;

    double change_pu() const { return to_pu - from_pu; }
};

/// Names and labels of a grid's elements.
class GridLabels {
public:
    explicit GridLabels(const Network& network) : network_(network), labels_(network) {}

    std::string name(GridElement element) const { return name_of(element, network_); }
    std::string label(GridElement element) const;
    std::vector<ActionRow> actions(const ScenarioOutcome& outcome) const;

private:
    const Network& network_;
    ElementLabels labels_;
};

} // namespace gridrisk
