#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/engine/sweep_axis.hpp"
#include "gridrisk/io/settings.hpp"

namespace gridrisk {

/// The points that one job serves, each counted from 0.
using PointGroup = std::vector<std::int64_t>;

/// Which command runs at which points. A grid's last axis varies fastest.
struct SweepPlan {
    Sweepable command;
    PointInput common; ///< What all points have in common.
    std::vector<SweepAxis> axes;
    bool is_hypercube = false;
    std::int64_t points = 1;
    std::size_t wave_bytes = 0; ///< What the jobs under way may hold between them.

    const AxisValue& value(std::size_t axis, std::int64_t point) const;
    PointInput input(std::int64_t point) const;
    /// Such as `point 3 (load.scale=1.1)`.
    std::string describe(std::int64_t point) const;
    /// Points that differ in cheap keys alone go together. In the order of their first points.
    std::vector<PointGroup> groups() const;
};

std::vector<StudyKey> sweep_keys();

/// Reads the section `sweep`. Throws `InputError`.
SweepPlan plan_sweep(const Settings& settings, PointInput common);

} // namespace gridrisk
