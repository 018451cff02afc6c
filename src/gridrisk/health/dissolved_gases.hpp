#pragma once

// Dissolved gas analysis (DGA) of a transformer's oil.

#include "gridrisk/health/condition_rules.hpp"

#include <array>

namespace gridrisk {

/// The measures of the 2019 scheme, in the order of its tables.
constexpr std::array<std::string_view, 7> gas_names{"h2", "ch4", "c2h6", "c2h4", "c2h2", "co", "co2"};

bool is_gas(std::string_view measure);
/// Paper gives off CO and CO2 as it ages, with or without a fault.
bool is_carbon_oxide(std::string_view measure);

/// The scheme of IEEE Std C57.104-2019. Its statuses 1 to 3 are the working states.
ConditionRules rules_of_2019();

/// The status of each of one transformer's samples by that scheme: 3 if a level is above its 95th percentile
/// or a rate above its limit, else 2 if a level is above its 90th or a change above its limit, else 1.
std::vector<Reading> screen_gases(std::span<const Sample> samples);

/// The zone of Duval's triangle 1; none unless all three gases were measured, and one was found.
GasFault duval_fault(double methane, double ethylene, double acetylene);
/// Such as `D2: discharges of high energy`. Empty for none.
std::string fault_text(GasFault fault);

} // namespace gridrisk
