#pragma once

#include "gridrisk/io/text_file.hpp"
#include "gridrisk/opf/network_state.hpp"

namespace gridrisk {

// Each throws `InputError`.

/// Gives the branches that have a row their range of tap.
void read_tap_table(TextFile file, Network& network, InputLog& log);

/// Gives the buses that have a row their range of shunt.
void read_shunt_table(TextFile file, Network& network, InputLog& log);

std::vector<Interchange> read_interchange_table(TextFile file, const Network& network, InputLog& log);

} // namespace gridrisk
