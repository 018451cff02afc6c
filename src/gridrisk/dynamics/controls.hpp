#pragma once

#include "gridrisk/dynamics/events.hpp"
#include "gridrisk/dynamics/ramp_model.hpp"

namespace gridrisk {

enum class ControlKind : std::int32_t { voltage, power, load };

std::string_view name_of(ControlKind kind);

struct ControlRanges {
    double voltage_range_pu = 0.1; ///< Either way.
    double max_shed_share = 1;     ///< Of a load's nominal power, beyond what it has lost already.
};

/// A set-point or a load factor that is free to move.
struct Control {
    ControlKind kind{};
    GridElement element;
    std::int32_t index = 0; ///< In `GridState::controls`.
    double start = 0;
    double least = 0;
    double most = 0;
    double scale = 1;       ///< A large move.
    double mw_per_unit = 0; ///< 0 for a voltage.

    /// The scaled gradient: the fall in the objective, to first order, from moving it downhill as far as it
    /// goes.
    double promise(double slope) const { return slope * (start - (slope > 0 ? least : most)); }
};

/// Of the machines on line and the loads on live buses, with the bounds of Hoffman et al. (2020), III.A.4.
std::vector<Control> list_controls(const RampModel& model, const ControlRanges& ranges);

/// The positions, rising, of the `count` controls that promise most. `slopes` has one for each control.
std::vector<std::int32_t> select_controls(const std::vector<Control>& controls, const Vector& slopes,
                                          int count);

} // namespace gridrisk
