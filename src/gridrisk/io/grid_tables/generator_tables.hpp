#pragma once

// The tables of generators' costs, and of their data for unit commitment.

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

/// Gives each generator that has rows its cost curve, in place of any that it had. If the case has no costs,
/// each generator that can run needs a row. Throws `InputError`.
void read_cost_table(TextFile file, Network& network, bool case_has_costs, InputLog& log);

/// Rounded up, and at least 1.
int whole_hours(double hours);

/// Adds the cost of a start after `hours_off`, for a unit whose minimum down time is set. Steps come from hot
/// to cold, and one replaces those before it that no start could then meet.
void add_start_cost(UnitData& unit, double hours_off, double cost);

/// Gives each generator that has a row its unit data, in place of any that it had. Throws `InputError`.
void read_unit_table(TextFile file, Network& network, InputLog& log);

} // namespace gridrisk
