#pragma once

#include "gridrisk/flow/ac_newton.hpp"
#include "gridrisk/flow/ac_power_flow.hpp"

namespace gridrisk {

/// With every bus that can regulate at its set point.
NewtonState starting_state(const FlowLayout& layout, PerBus<double> magnitude, PerBus<double> angle);

/// Holds those buses at a reactive limit that are at one in `start`.
void keep_limits(const FlowLayout& layout, const AcFlow& start, NewtonState& state);

/// After a solve. Returns whether any bus changed its role. `releases` counts how often each has left a
/// limit.
bool apply_reactive_limits(const FlowLayout& layout, double tolerance, PerBus<int>& releases,
                           NewtonState& state);

} // namespace gridrisk
