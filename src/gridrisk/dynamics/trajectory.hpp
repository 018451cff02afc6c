#pragma once

#include "gridrisk/dynamics/dae.hpp"

#include <tuple>

namespace gridrisk {

inline constexpr double degrees_per_radian = 180 / std::numbers::pi;

/// Samples of a simulation. Each table has a row for each time, and NaN for what is de-energised, open or off
/// line.
struct Trajectory {
    Vector time_s;
    Vector voltage_pu;   ///< By bus of the case.
    Vector frequency_hz; ///< By machine.
    Vector angle_deg;    ///< By machine, from its island's centre of inertia.
    Vector loading;      ///< By branch of the case: apparent power over the rating, or 0 without one.
    Vector load_mw;      ///< By load.

    void record(const Dae& dae, double now_s, ConstSpan y, ConstSpan controls);

    static auto members(auto& self) {
        return std::tie(self.time_s, self.voltage_pu, self.frequency_hz, self.angle_deg, self.loading,
                        self.load_mw);
    }
};

/// The grid at one sample, in brief.
struct Margins {
    double min_voltage_pu = 0;
    double max_voltage_pu = 0;
    double min_frequency_hz = 0;
    double max_frequency_hz = 0;
    double max_angle_deg = 0;
    double max_loading = 0;
    double load_mw = 0;
    double voltage_violations = 0; ///< Buses outside the case's own limits.
    double overloaded_branches = 0;
};

/// All NaN if there is no sample.
Margins final_margins(const DynamicGrid& grid, const Trajectory& trajectory);

/// How many numbers one sample takes.
std::size_t sample_size(const DynamicGrid& grid);

} // namespace gridrisk
