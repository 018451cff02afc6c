#pragma once

#include "gridrisk/dynamics/events.hpp"
#include "gridrisk/io/text_file.hpp"

namespace gridrisk {

/// Reads timed faults and trips, all of which must be over before `duration_s`. Scenarios come in the order
/// of their first rows. Throws `InputError`.
std::vector<EmergencyScenario> read_event_table(TextFile file, const Network& network, double duration_s,
                                                InputLog& log);

} // namespace gridrisk
