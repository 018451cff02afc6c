#pragma once

#include "gridrisk/io/matlab/matlab_data.hpp"
#include "gridrisk/io/network/network_case.hpp"

namespace gridrisk {

/// Reads versions 1 and 2 of MATPOWER's case format (Zimmerman and Murillo-Sanchez, User's Manual, appendix
/// B). Throws `InputError`.
NetworkCase read_matpower(MatlabData data, InputLog& log, LinkMode links = LinkMode::off);
NetworkCase read_matpower(const TextFile& file, InputLog& log, LinkMode links = LinkMode::off);

} // namespace gridrisk
