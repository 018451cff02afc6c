#pragma once

#include "gridrisk/dynamics/emergency.hpp"
#include "gridrisk/dynamics/margin_search.hpp"
#include "gridrisk/io/settings.hpp"

namespace gridrisk {

/// Leaves the frequency and the rating as they are by default.
DynamicsSettings read_dynamics_settings(const Settings& keys);
MachineDefaults read_machine_defaults(const Settings& keys);
EmergencySettings read_emergency_settings(const Settings& keys);
/// Throws `InputError`.
RampSettings read_ramp_settings(const Settings& keys);
SearchSettings read_search_settings(const Settings& keys);

} // namespace gridrisk
