#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/grid/profiles.hpp"
#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

/// Reads `element,first,last` rows, with hours from 1 or times, and cuts them to the hours of the profiles.
/// Throws `InputError`.
std::vector<PlannedOutage> read_calendar_table(TextFile file, const Network& network,
                                               const Profiles& profiles, InputLog& log);

} // namespace gridrisk
