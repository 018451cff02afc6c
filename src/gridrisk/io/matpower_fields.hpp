#pragma once

#include "gridrisk/io/matlab_struct.hpp"

namespace gridrisk {

/// The fields of the case that a file defines, as version 2 has them, and without the name of their struct:
/// `bus`, `reserves.zones`. Throws `InputError`.
std::vector<MatlabField> matpower_fields(MatlabData data);

} // namespace gridrisk
