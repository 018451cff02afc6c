#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/matlab_struct.hpp"

namespace gridrisk {

/// Gives the elements their names and fuels, if `list` is one of the fields that hold them. Throws
/// `InputError`.
void read_matpower_names(const std::string& file, const MatlabField& list, Network& network);

} // namespace gridrisk
