#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/grid/profiles.hpp"

#include <cstdint>
#include <limits>

namespace gridrisk {

enum class CommitmentMethod {
    none,      ///< Every unit runs anywhere from min(0, Pmin) to Pmax, without its constant cost.
    as_case,   ///< Every unit in service is committed in every hour.
    scheduled, ///< As `as_case` in the hours that `PowerSystem::commitment` has the unit on; else it is off,
               ///< at no cost.
};

/// Which rating holds after a contingency. Where B or C is 0, A does.
enum class Rating { a, b, c };

enum class Severity {
    cost,      ///< $/h of redispatch.
    load_lost, ///< MW that the least-cost redispatch loses beyond the intact hour.
    overload,  ///< With no redispatch: the sum over the branches of max(0, 10 x |flow| / rating - 9).
};

struct DispatchRules {
    CommitmentMethod commitment = CommitmentMethod::none;
    /// Without commitment, a unit runs along the lower convex hull of the origin and its committed curve.
    bool counts_no_load_cost = false;
    /// The chords of equal width into which a polynomial is cut; or 0, for those of `fitted_chord_ends`.
    int cost_segments = 4;
    /// The most that any unit could be asked for. Fitted chords are spent below it.
    double greatest_demand_mw = std::numeric_limits<double>::infinity();
    double lost_load_price = 10000; ///< $/MWh, above 0.
    double spill_price = 500;       ///< $/MWh, 0 or more.

    /// The next four rules hold for so many hours of a repair, and those of `lasting_system` for the rest.
    double emergency_hours = std::numeric_limits<double>::infinity();
    Rating rating_after_outage = Rating::c;
    /// After a contingency a unit stays within this many minutes of ramping from its intact output. It may
    /// still be run back further, down to 0, for the cost at its ramp's end plus `spill_price` per MWh.
    double redispatch_minutes = std::numeric_limits<double>::infinity();
    /// After a contingency, a fast-start unit that is off may run anywhere from 0 to its cap, with no ramp
    /// limit, along the lower convex hull of the origin and its committed curve raised by its first start-up
    /// cost.
    bool fast_starts = false;
    /// A part that a contingency cuts off balances on its own, instead of being de-energised.
    bool islands_supply_themselves = false;
    /// The intact dispatch keeps all branches within their ratings after a contingency, with no redispatch,
    /// for each listed contingency that is a single branch and splits no island.
    bool preventive = false;
    Severity severity = Severity::cost;
};

/// Which units are on, hour by hour.
struct Commitment {
    int generators = 0;
    std::vector<std::uint8_t> on; ///< Hours x generators of the case, hour by hour.

    bool is_on(int hour, GeneratorIndex generator) const {
        return on[static_cast<std::size_t>(hour) * generators + position(generator)] != 0;
    }
};

/// All that decides the cost of an hour.
struct PowerSystem {
    Network network;
    Profiles profiles;
    DispatchRules rules;
    Commitment commitment{}; ///< For `CommitmentMethod::scheduled`.
    std::vector<PlannedOutage> calendar{};
    std::vector<ReserveRequirement> reserves{}; ///< For the commitment alone.
};

} // namespace gridrisk
