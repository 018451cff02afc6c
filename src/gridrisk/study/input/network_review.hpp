#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/input_log.hpp"

namespace gridrisk {

/// Warns, once for each kind, of what is valid but would surprise a planner. Throws `InputError`, naming
/// `file`, for a cost too large to compute with.
void review_network(const Network& network, const DispatchRules& rules, const std::string& file,
                    InputLog& log);

} // namespace gridrisk
