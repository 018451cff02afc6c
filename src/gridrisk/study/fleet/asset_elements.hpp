#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/health/fleet.hpp"

namespace gridrisk {

/// Gives each asset in service that lacks an element the branch between its buses, or else the element of its
/// name. Throws `InputError` for those left without, if others have one: their failures would count for
/// nothing.
void find_elements(Fleet& fleet, const Network& network);

} // namespace gridrisk
