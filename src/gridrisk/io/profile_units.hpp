#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/profile_table.hpp"

namespace gridrisk {

/// `town` for `town (MW)`, `town [MW]` and `town_mw`; any other name as it is.
std::string_view without_mw(std::string_view name);

/// A profile in MW is the total of all that follow it, shared by their loads or maxima in the case. This
/// makes it a factor on those. Throws `InputError`.
void convert_mw_to_factors(ProfileTable& source, const Network& network, InputLog& log);

} // namespace gridrisk
