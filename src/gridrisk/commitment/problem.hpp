// Unit commitment over some hours. A unit that is on gives its minimum and q >= 0 above it, and holds r >= 0
// in reserve; one that is off has q = r = 0. As in Morales-Espana, Latorre and Ramos (2013):
//
//     minimum + q + r <= maximum; also <= the start limit in its first hour on, the stop limit in its last
//     q(t) + r(t) - q(t-1) <= ramp up        q(t-1) - q(t) <= ramp down
//
// with minimum up and down times, and the costs of Abiri-Jahromi et al. (2013), equation 17. In each hour the
// rows of the grid and the reserve requirements hold, or a slack is paid for: lost load, over-generation or
// reserve shortfall.

#pragma once

#include "gridrisk/commitment/grid_rows.hpp"

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace gridrisk {

// After a contingency each unit can move to any output in its ramp range, from low to high. Whatever the
// network, the contingency can then be met only if Benders feasibility cuts of this form hold
// (outages/short_term/contingency_check.hpp derives them):
//
//     sum over units of weight x (high if the weight is positive, else low) >= required
//
// High is concave in the unit's output before the contingency, and low is convex, so a cut is convex too.

struct RampRange {
    double low_mw = 0;
    double high_mw = 0;

    /// The unit's term in a cut.
    double weighed(double weight) const { return weight * (weight > 0 ? high_mw : low_mw); }
};

/// Which ends of a unit's ramp range rise with a step of its output.
struct RangeGain {
    bool low = false;
    bool high = false;

    bool any() const { return low || high; }
    RampRange over(double step_mw) const { return {low ? step_mw : 0, high ? step_mw : 0}; }
};

/// What a unit earns for each MW of the two ends.
struct RangePrice {
    double low = 0;
    double high = 0;

    void add(double row_price, double weight) { (weight > 0 ? high : low) += row_price * weight; }
    double of(RampRange ramp_range) const { return low * ramp_range.low_mw + high * ramp_range.high_mw; }
};

inline RampRange& operator+=(RampRange& ramp_range, RampRange more) {
    ramp_range.low_mw += more.low_mw;
    ramp_range.high_mw += more.high_mw;
    return ramp_range;
}

struct FeasibilityCut {
    std::shared_ptr<const std::vector<double>> weights; ///< By unit.
    double required_mw = 0;
    /// A capacity cut only requires that the other units can carry the load when one is lost, so it holds in
    /// any network.
    bool is_capacity = false;

    double weight(int unit) const { return (*weights)[unit]; }

    double activity(std::span<const RampRange> ramp_range) const {
        double sum = 0;
        for (int unit = 0; const RampRange& each : ramp_range) {
            sum += each.weighed(weight(unit++));
        }
        return sum;
    }
};

/// Whether a unit is fixed on or off in an hour, or the commitment is free to choose.
enum class UnitStatus : std::uint8_t { free, on, off };

/// Whether a unit is on, by hour.
using OnOff = std::vector<std::uint8_t>;

/// A boundary condition: a unit's state in the hour before a problem's first, or in the hour after its last.
struct BoundaryState {
    static constexpr int for_ever = 1'000'000;

    bool on = false;
    int hours = for_ever; ///< For which it has that status, counted away from the problem.
    double above_min_mw = 0;
    double reserve_mw = 0;
    bool has_output = true; ///< If not, no ramp ties the first hour to it.
};

/// A unit's reserve counts towards each requirement that it has a share in, up to the share's limit.
struct ReserveShare {
    int requirement = 0;
    double limit_mw = 0;
};

struct UnitHour {
    double min_mw = 0;
    double max_mw = 0;
    UnitStatus status = UnitStatus::free;

    bool operator==(const UnitHour&) const = default;
};

struct Unit {
    int bus = 0;
    UnitData data;
    std::vector<CostPoint> cost; ///< Convex. Below its first point, the cost is that point's.
    std::vector<ReserveShare> shares;
    std::vector<UnitHour> hours;
    /// Without a boundary state, the unit is taken to have been, or to stay, as it is in the nearest hour.
    std::optional<BoundaryState> before;
    std::optional<BoundaryState> after;
    // After a contingency: how far it can ramp, and whether it can start.
    double corrective_ramp_up_mw = UnitData::unlimited;
    double corrective_ramp_down_mw = UnitData::unlimited;
    bool is_fast_start = false;

    int hour_count() const { return static_cast<int>(hours.size()); }
    double ramp_up_mw() const { return 60 * data.ramp_up_mw_per_minute; }
    double ramp_down_mw() const { return 60 * data.ramp_down_mw_per_minute; }
    /// The most that q + r can be in the first hour on, and in the last, if the minimum is `min_mw`.
    double start_room_mw(double min_mw) const;
    double stop_room_mw(double min_mw) const;
    /// The most reserve that any requirement can use.
    double reserve_limit_mw() const;
    bool has_choice() const;
    RampRange ramp_range_when_on(int hour, double output_mw) const;
    RampRange ramp_range_when_off(int hour) const;

    double running_cost(double output_mw) const;
    double start_cost(int hours_off) const;
    /// Of the starts and stops in these hours, and of the next start if `after` says when it is.
    double switching_cost(const OnOff& on) const;
};

struct ProblemHour {
    std::shared_ptr<const GridRows> grid;
    std::vector<double> load_mw;    ///< By bus.
    std::vector<double> reserve_mw; ///< By requirement.
    std::vector<FeasibilityCut> security = {};

    // The hour's rows are those of the grid, and then those of `security`.
    int row_count() const { return grid->row_count() + static_cast<int>(security.size()); }
    /// Null for a row of the grid.
    const FeasibilityCut* cut_at(int row) const {
        return row < grid->row_count() ? nullptr : &security[row - grid->row_count()];
    }
    GridRows::Range range(int row) const;
    double activity(int row, std::span<const double> injection, std::span<const RampRange> ramp_range) const;
    /// Adds to `watched` the rows that are broken. Returns whether there were any.
    bool watch_broken_rows(std::span<const double> injection, std::span<const RampRange> ramp_range,
                           std::vector<int>& watched) const;
};

/// $/MWh of each slack: VOLL, and the prices of over-generation and of reserve shortfall.
struct Penalties {
    double lost_load = 0;
    double spill = 0;
    double reserve_shortfall = 0;

    /// For breaking one of an hour's rows. It keeps every hour solvable, and is paid only where nothing else
    /// helps.
    double overload() const;
};

struct CommitmentProblem {
    static constexpr int most_requirements = 32;

    std::vector<Unit> units;
    std::vector<ProblemHour> hours;
    Penalties penalties;

    int unit_count() const { return static_cast<int>(units.size()); }
    int hour_count() const { return static_cast<int>(hours.size()); }
    /// The number of choices between on and off.
    int free_unit_hours() const;
};

/// For how many of its first hours a unit must stay as it was before them.
int hours_held_from(const Unit& unit, const BoundaryState& before);

/// Gives a unit its boundary states, and the fixed statuses that its minimum times and ramps then impose.
void set_boundary_states(Unit& unit, const std::optional<BoundaryState>& before,
                         const std::optional<BoundaryState>& after);

/// A start or a stop. Hour 0 is the first of `on`.
struct Switch {
    int hour = 0; ///< The first in the new state.
    bool on = false;
    int after_hours = 0; ///< In the old state.
};

std::vector<Switch> list_switches(const OnOff& on, const std::optional<BoundaryState>& before);

} // namespace gridrisk
