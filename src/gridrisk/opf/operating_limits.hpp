#pragma once

#include "gridrisk/opf/network_state.hpp"

namespace gridrisk {

/// Infinite where the data has none.
struct RampRates {
    double up_mw_per_minute = no_limit;
    double down_mw_per_minute = no_limit;
};

/// The unit data's rates, or else the case's.
RampRates ramp_rates(const Generator& generator);

/// How far each control may be from its stored value.
struct MoveLimits {
    double minutes = no_limit; ///< Of a unit's ramping.
    double output_mw = no_limit;
    double voltage_pu = no_limit; ///< From the set point, at the buses that units regulate.
    double tap = no_limit;
    double shift_rad = no_limit;
    double shunt_mvar = no_limit;
    double link_mw = no_limit;
};

/// Bacher 1997, (20).
void add_move_limits(OpfProgram& program, const Network& network, const MoveLimits& limits,
                     NetworkState& state);

struct SpinningReserve {
    std::string name;
    std::vector<GeneratorIndex> providers;
    double minutes = no_limit; ///< In which a unit must be able to ramp through its share.
    double mw = 0;
};

/// A unit's room below its maximum counts towards each requirement that it serves.
void add_spinning_reserve(OpfProgram& program, const Network& network,
                          std::span<const SpinningReserve> requirements, NetworkState& state);

} // namespace gridrisk
