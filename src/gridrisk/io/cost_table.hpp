#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/text_file.hpp"

namespace gridrisk {

/// Gives each generator that has rows its cost curve, in place of any that it had. If the case has no costs,
/// each generator that can run needs a row. Throws `InputError`.
void read_cost_table(TextFile file, Network& network, bool case_has_costs, InputLog& log);

} // namespace gridrisk
