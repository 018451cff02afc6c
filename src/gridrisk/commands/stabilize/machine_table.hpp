#pragma once

#include "gridrisk/commands/stabilize/machine_sources.hpp"
#include "gridrisk/io/text_file.hpp"

namespace gridrisk {

/// Reads a row for each of some generators into `fleet`, whose values stay where a cell is blank. Throws
/// `InputError`.
void read_machine_table(TextFile file, const Network& network, MachineFleet& fleet, InputLog& log);

} // namespace gridrisk
