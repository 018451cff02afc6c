#pragma once

#include "gridrisk/commands/stabilize/stabilize_outcome.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

struct StabilizeReport {
    const Study& study;
    const StabilizeStudy& setup;
    const std::vector<ScenarioOutcome>& outcomes;
    const RunRecord& run;
};

std::string stabilize_text(const StabilizeReport& report);
std::string stabilize_json(const StabilizeReport& report);

/// The extremes along a ramp, in the units of the study's limits.
struct PathRange {
    double max_angle_deg = 0;
    double min_voltage_pu = 0;
    double max_voltage_pu = 0;
    double min_frequency_hz = 0;
    double max_frequency_hz = 0;

    PathRange(const Extremes& path, double nominal_hz);
};

/// What a user should know before acting on a scenario's result.
std::vector<std::string> cautions(const StabilizeStudy& setup, const ScenarioOutcome& outcome);

} // namespace gridrisk
