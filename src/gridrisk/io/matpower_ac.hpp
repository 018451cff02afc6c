#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/matpower_row.hpp"

namespace gridrisk {

/// The columns of each MATPOWER table that only the AC models use. They come after the others are read.
void read_ac_columns(const MatpowerRow& row, Bus& bus);
void read_ac_columns(const MatpowerRow& row, Generator& generator);
void read_ac_columns(const MatpowerRow& row, Branch& branch);
void read_ac_columns(const MatpowerRow& row, Link& link);

} // namespace gridrisk
