#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/text_file.hpp"

namespace gridrisk {

/// Places the buses that have a row of `bus,latitude,longitude` or of `bus,x_km,y_km`. Throws `InputError`.
void read_coordinate_table(TextFile file, Network& network, InputLog& log);

} // namespace gridrisk
