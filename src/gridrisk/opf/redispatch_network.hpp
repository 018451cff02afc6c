#pragma once

#include "gridrisk/grid/power_system.hpp"

namespace gridrisk {

/// One hour as a network of its own: loads scaled at their power factor, planned outages and units that are
/// off out of service, and each unit's limits and cost those of its offer in the DC model.
Network hour_network(const PowerSystem& system, int hour);

/// Gives the units the limits and costs that hold after an outage. The network is the hour's, with its intact
/// dispatch stored. Returns the fast-start units that this puts in service.
std::vector<GeneratorIndex> offer_after_outage(const PowerSystem& system, int hour, Network& network);

/// Of a unit of such a network, in $/h.
double offered_cost(const Generator& unit, double output_mw);

} // namespace gridrisk
