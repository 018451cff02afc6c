#include "gridrisk/commitment/unit_planner.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

constexpr int far = UnitOffers::most_ramp_hours;

} // namespace

double UnitPlanner::plan(const Unit& unit, const UnitOffers& offers, std::span<const UnitStatus> statuses,
                         std::span<const LevelCosts> costs) {
    const int hours = unit.hour_count();
    unit_ = &unit;
    offers_ = &offers;
    costs_ = costs;
    full_before_.resize(hours + 1);
    start_.resize(hours + 1);
    stop_.resize(hours + 1);
    best_stop_.assign(std::max<std::size_t>(unit.data.start_costs.size(), 1), Way::from_outside);
    earliest_start_ = earliest_stop_ = 0;
    long_run_ = {};

    double off_throughout = 0;
    full_before_[0] = 0;
    for (int hour = 0;; ++hour) {
        stop_[hour] = way_to_stop(hour);
        start_[hour] = way_to_start(hour);
        if (hour == hours) {
            break;
        }
        off_throughout += costs[hour][UnitOffers::off];
        full_before_[hour + 1] = full_before_[hour] - extra(hour, UnitOffers::off);
        if (statuses[hour] == UnitStatus::off) {
            earliest_start_ = hour + 1;
            long_run_ = {};
        } else if (statuses[hour] == UnitStatus::on) {
            earliest_stop_ = hour + 1;
        }
    }
    finish();
    return off_throughout + end_.cost;
}

double UnitPlanner::run_cost(int first, int end, bool starts, bool stops) const {
    double sum = full_before_[end] - full_before_[first];
    const int head_end = starts ? std::min(first + offers_->start_hours(), end) : first;
    for (int hour = first; hour < head_end; ++hour) {
        sum += extra(hour, offers_->level(hour - first, stops ? end - 1 - hour : far));
    }
    for (int hour = std::max(head_end, end - offers_->stop_hours()); stops && hour < end; ++hour) {
        sum += extra(hour, offers_->level(far, end - 1 - hour));
    }
    return sum;
}

UnitPlanner::Way UnitPlanner::way_to_stop(int hour) {
    const int shortest = std::max(unit_->data.min_up_hours, 1);
    const int long_hours = std::max(shortest, offers_->start_hours() + offers_->stop_hours());
    if (const int first = hour - long_hours; first >= earliest_start_) {
        long_run_.consider(start_[first].cost + run_cost(first, hour, true, false) - full_before_[hour],
                           first);
    }
    const double from_outside = run_cost(0, hour, false, true);
    Way way{long_run_.cost + from_outside, long_run_.previous};
    for (int first = std::max(hour - long_hours + 1, earliest_start_); first <= hour - shortest; ++first) {
        way.consider(start_[first].cost + run_cost(first, hour, true, true), first);
    }
    if (earliest_start_ == 0 && (unit_->before ? unit_->before->on : hour > 0)) {
        way.consider(from_outside, Way::from_outside);
    }
    way.cost += unit_->data.shutdown_cost;
    return way;
}

// Each tier has a sliding window of stops. Its best is looked for again only when it slides out.
UnitPlanner::Way UnitPlanner::way_to_start(int hour) {
    const std::vector<StartCost>& tiers = unit_->data.start_costs;
    const int shortest = std::max(unit_->data.min_down_hours, 1);
    Way way;
    for (std::size_t tier = 0; tier < best_stop_.size(); ++tier) {
        const int latest = hour - std::max(shortest, tier == 0 ? 0 : tiers[tier].hours_off);
        const int earliest =
            std::max(earliest_stop_, tier + 1 < tiers.size() ? hour - tiers[tier + 1].hours_off + 1 : 0);
        if (earliest > latest) {
            continue;
        }
        int& best = best_stop_[tier];
        int next = latest;
        if (best < earliest) {
            best = next = earliest;
        }
        for (; next <= latest; ++next) {
            best = stop_[next].cost <= stop_[best].cost ? next : best;
        }
        way.consider(stop_[best].cost + (tiers.empty() ? 0 : tiers[tier].cost), best);
    }
    if (earliest_stop_ == 0 && (unit_->before ? !unit_->before->on : hour > 0)) {
        way.consider(
            unit_->start_cost(hour + (unit_->before ? unit_->before->hours : BoundaryState::for_ever)),
            Way::from_outside);
    }
    return way;
}

void UnitPlanner::finish() {
    const int hours = unit_->hour_count();
    const std::optional<BoundaryState>& before = unit_->before;
    const std::optional<BoundaryState>& after = unit_->after;
    const int last_switch = after ? hours : hours - 1;

    Way on;
    if (!after || after->on) {
        if (earliest_start_ == 0 && (!before || before->on)) {
            on.consider(full_before_[hours], Way::from_outside);
        }
        for (int first = earliest_start_; first <= last_switch; ++first) {
            on.consider(start_[first].cost + run_cost(first, hours, true, false), first);
        }
    }
    Way off;
    if (!after || !after->on) {
        const auto next_start = [&](int hours_off) {
            return after && after->hours < BoundaryState::for_ever
                       ? unit_->start_cost(hours_off + after->hours)
                       : 0;
        };
        if (earliest_stop_ == 0 && (!before || !before->on)) {
            off.consider(next_start(hours + (before ? before->hours : BoundaryState::for_ever)),
                         Way::from_outside);
        }
        for (int first = earliest_stop_; first <= last_switch; ++first) {
            off.consider(stop_[first].cost + next_start(hours - first), first);
        }
    }
    ends_on_ = on.cost < off.cost;
    end_ = ends_on_ ? on : off;
}

OnOff UnitPlanner::on() const {
    OnOff found(unit_->hour_count());
    auto end = found.end();
    bool state = ends_on_;
    for (int first = end_.previous;; state = !state) {
        const auto begin = found.begin() + std::max(first, 0);
        std::fill(begin, end, state ? 1 : 0);
        if (first == Way::from_outside) {
            return found;
        }
        end = begin;
        first = (state ? start_ : stop_)[first].previous;
    }
}

std::vector<UnitStatus> statuses_of(const Unit& unit) {
    return column(unit.hours, &UnitHour::status);
}

} // namespace gridrisk
