#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/grid/power_system.hpp"

namespace gridrisk {

/// Where the chords of a unit's polynomial cost meet, from `low_mw` to its maximum, when the study gives no
/// number of them.
std::vector<double> fitted_chord_ends(const Generator& unit, double low_mw, const DispatchRules& rules);

/// For a case without costs: gives the units stand-in cost curves whose least-cost dispatch follows the
/// stored one. All rise together to their stored outputs, and then together to their maxima, a tenth at a
/// time.
void price_by_stored_dispatch(Network& network);

} // namespace gridrisk
