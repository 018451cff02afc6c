#pragma once

// Tables that add to a case what its format cannot say.

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

/// Reads a row for each branch of each interface. Throws `InputError`.
std::vector<Interface> read_interface_table(TextFile file, const Network& network, InputLog& log);

/// Gives the branches that have a row their range of shift. Throws `InputError`.
void read_shifter_table(TextFile file, Network& network, InputLog& log);

/// Places the buses that have a row of `bus,latitude,longitude` or of `bus,x_km,y_km`. Throws `InputError`.
void read_coordinate_table(TextFile file, Network& network, InputLog& log);

} // namespace gridrisk
