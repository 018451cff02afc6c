#include "gridrisk/commitment/problem.hpp"

#include <algorithm>
#include <utility>

namespace gridrisk {
namespace {

/// The error that a boundary state's output may have, coming from an LP.
constexpr double boundary_tolerance_mw = 1e-6;

/// For how many hours next to a boundary the unit must keep the status that it has there. `ramp_mw` and
/// `room_mw` are those of a start or stop on that side.
int hours_held(const Unit& unit, const BoundaryState& boundary, double ramp_mw, double room_mw) {
    if (!boundary.on) {
        return unit.data.min_down_hours - boundary.hours;
    }
    int ramping = 0;
    if (boundary.above_min_mw + boundary.reserve_mw > room_mw + boundary_tolerance_mw ||
        boundary.above_min_mw > ramp_mw + boundary_tolerance_mw) {
        ramping = 1;
    }
    while (ramping > 0 && ramping < unit.hour_count() &&
           boundary.above_min_mw - ramping * ramp_mw > std::min(room_mw, ramp_mw) + boundary_tolerance_mw) {
        ++ramping;
    }
    return std::max(ramping, unit.data.min_up_hours - boundary.hours);
}

template <class Iterator>
void hold(Iterator first, Iterator end, int hours, bool on) {
    for (; first != end && hours > 0; ++first, --hours) {
        if (first->status == UnitStatus::free) {
            first->status = on ? UnitStatus::on : UnitStatus::off;
        }
    }
}

} // namespace

double Unit::start_room_mw(double min_mw) const {
    return std::clamp(data.start_limit_mw - min_mw, 0.0, ramp_up_mw());
}

double Unit::stop_room_mw(double min_mw) const {
    return std::max(data.stop_limit_mw - min_mw, 0.0);
}

double Unit::reserve_limit_mw() const {
    return shares.empty() ? 0 : std::ranges::max(shares, {}, &ReserveShare::limit_mw).limit_mw;
}

bool Unit::has_choice() const {
    return std::ranges::find(hours, UnitStatus::free, &UnitHour::status) != hours.end();
}

RampRange Unit::ramp_range_when_on(int hour, double output_mw) const {
    return {std::max(hours[hour].min_mw, output_mw - corrective_ramp_down_mw),
            std::min(hours[hour].max_mw, output_mw + corrective_ramp_up_mw)};
}

RampRange Unit::ramp_range_when_off(int hour) const {
    return {0, is_fast_start && hours[hour].status != UnitStatus::off ? hours[hour].max_mw : 0};
}

double Unit::running_cost(double output_mw) const {
    double sum = cost.front().cost_per_hour;
    for (std::size_t right = 1; right < cost.size() && output_mw > cost[right - 1].output_mw; ++right) {
        const CostPoint& low = cost[right - 1];
        const CostPoint& high = cost[right];
        const double share = std::min(1.0, (output_mw - low.output_mw) / (high.output_mw - low.output_mw));
        sum += share * (high.cost_per_hour - low.cost_per_hour);
    }
    return sum;
}

double Unit::start_cost(int hours_off) const {
    double found = data.start_costs.empty() ? 0 : data.start_costs.front().cost;
    for (const StartCost& tier : data.start_costs) {
        found = tier.hours_off <= hours_off ? tier.cost : found;
    }
    return found;
}

double Unit::switching_cost(const OnOff& on) const {
    OnOff extended = on;
    if (after) {
        extended.push_back(after->on ? 1 : 0);
        if (!after->on && after->hours < BoundaryState::for_ever) {
            extended.resize(on.size() + after->hours, 0);
            extended.push_back(1);
        }
    }
    double sum = 0;
    for (const Switch& change : list_switches(extended, before)) {
        sum += change.on ? start_cost(change.after_hours) : data.shutdown_cost;
    }
    return sum;
}

GridRows::Range ProblemHour::range(int row) const {
    const FeasibilityCut* cut = cut_at(row);
    return cut != nullptr ? GridRows::Range{cut->required_mw, UnitData::unlimited} : grid->rows[row];
}

double ProblemHour::activity(int row, std::span<const double> injection,
                             std::span<const RampRange> ramp_range) const {
    const FeasibilityCut* cut = cut_at(row);
    return cut != nullptr ? cut->activity(ramp_range) : grid->activity(row, injection);
}

bool ProblemHour::watch_broken_rows(std::span<const double> injection, std::span<const RampRange> ramp_range,
                                    std::vector<int>& watched) const {
    bool any = grid->watch_broken_limits(injection, watched);
    for (int row = grid->row_count(); const FeasibilityCut& cut : security) {
        if (cut.required_mw - cut.activity(ramp_range) > limit_tolerance_mw &&
            std::ranges::find(watched, row) == watched.end()) {
            watched.push_back(row);
            any = true;
        }
        ++row;
    }
    return any;
}

double Penalties::overload() const {
    return 1000 * std::max({lost_load, spill, reserve_shortfall});
}

int CommitmentProblem::free_unit_hours() const {
    int count = 0;
    for (const Unit& unit : units) {
        count += static_cast<int>(std::ranges::count(unit.hours, UnitStatus::free, &UnitHour::status));
    }
    return count;
}

// The minimum output beyond the boundary is not known here, so the highest that it can be is taken.
int hours_held_from(const Unit& unit, const BoundaryState& before) {
    return hours_held(unit, before, unit.ramp_down_mw(), unit.stop_room_mw(unit.cost.front().output_mw));
}

void set_boundary_states(Unit& unit, const std::optional<BoundaryState>& before,
                         const std::optional<BoundaryState>& after) {
    unit.before = before;
    unit.after = after;
    if (before) {
        hold(unit.hours.begin(), unit.hours.end(), hours_held_from(unit, *before), before->on);
    }
    if (after) {
        // Looking back in time, the ramp must cover the boundary state's reserve too.
        const double min_mw = unit.cost.front().output_mw;
        BoundaryState loaded = *after;
        loaded.above_min_mw += std::exchange(loaded.reserve_mw, 0);
        hold(unit.hours.rbegin(), unit.hours.rend(),
             hours_held(unit, loaded, unit.ramp_up_mw(), unit.start_room_mw(min_mw)), after->on);
    }
}

std::vector<Switch> list_switches(const OnOff& on, const std::optional<BoundaryState>& before) {
    std::vector<Switch> switches;
    bool state = before ? before->on : on.front() != 0;
    int since = before ? -before->hours : -BoundaryState::for_ever;
    for (int hour = 0; hour < std::ssize(on); ++hour) {
        if ((on[hour] != 0) != state) {
            state = !state;
            switches.push_back({hour, state, hour - since});
            since = hour;
        }
    }
    return switches;
}

} // namespace gridrisk
