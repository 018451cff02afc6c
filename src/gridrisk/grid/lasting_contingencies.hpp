#pragma once

// An emergency rating holds for hours, and a repair can take weeks. So a contingency has two parts:
//
//   consequence = w x first + (1 - w) x lasting,    w = min(1, emergency hours / repair hours)
//
// Each part is the rise in least cost over an intact hour under the same rules.

#include "gridrisk/grid/power_system.hpp"

namespace gridrisk {

/// Whether the rules change at all during a repair. An overload is measured before anyone acts, so it has
/// no lasting part.
bool has_lasting_part(const DispatchRules& rules);

/// w, the share of a repair that is spent under the rules of the first hours.
double emergency_share(const DispatchRules& rules, double repair_hours);

/// The rules once operators have had time to act: rate A holds, no ramp limits, parts that are cut off
/// supply themselves, and units that a schedule has off can be started.
DispatchRules lasting_rules(DispatchRules rules);

/// The same grid under `lasting_rules`.
PowerSystem lasting_system(const PowerSystem& system);

/// Whether the lasting part has intact hours of its own. The other rules leave those, and the offers that
/// they are made of, as they are.
bool changes_intact_hours(const DispatchRules& first);

/// Whether the two parts can differ only for a contingency that cuts a part of the network off.
bool only_splits_last_differently(const PowerSystem& system);

/// w x first + (1 - w) x lasting. A part without weight is not looked at, so it need have no value.
inline double over_repair(double share, double first, double lasting) {
    return share == 1 ? first : share == 0 ? lasting : share * first + (1 - share) * lasting;
}

} // namespace gridrisk
