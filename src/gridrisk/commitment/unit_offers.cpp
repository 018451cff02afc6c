#include "gridrisk/commitment/unit_offers.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

constexpr double unlimited = UnitData::unlimited;

OutputRange capped(OutputRange range, const OutputRange& cap) {
    range.ceiling_mw = std::min(range.ceiling_mw, cap.ceiling_mw);
    range.most_mw = std::min({range.most_mw, cap.most_mw, range.ceiling_mw});
    range.least_mw = std::min(range.least_mw, range.most_mw);
    return range;
}

/// The outputs above which the low end of a unit's ramp range rises, and its high end no longer does.
struct RangeBreakpoints {
    double low_mw = 0;
    double high_mw = 0;
};

/// Adds the steps from `low_mw` to `high_mw` of output, cut at the range's breakpoints and wherever more
/// output starts to reduce a reserve share.
void add_steps(Offer& offer, RangeBreakpoints breakpoints, double price, double low_mw, double high_mw) {
    while (low_mw < high_mw) {
        double end_mw = high_mw;
        const auto is_past = [&](double breakpoint_mw) {
            const bool past = breakpoint_mw <= low_mw + 1e-9;
            end_mw = past ? end_mw : std::min(end_mw, breakpoint_mw);
            return past;
        };
        const RangeGain raises{is_past(breakpoints.low_mw), !is_past(breakpoints.high_mw)};
        Requirements takes_from = 0;
        for (const ReserveShare& hold : offer.holds) {
            if (is_past(offer.ceiling_mw - hold.limit_mw)) {
                takes_from |= 1U << static_cast<unsigned>(hold.requirement);
            }
        }
        offer.steps.push_back({price, end_mw - low_mw, takes_from, raises});
        low_mw = end_mw;
    }
}

Offer make_offer(const Unit& unit, int hour, const OutputRange& range, double most_reserve_mw) {
    const double min_mw = unit.hours[hour].min_mw;
    const RangeBreakpoints breakpoints{min_mw + unit.corrective_ramp_down_mw,
                                       unit.hours[hour].max_mw - unit.corrective_ramp_up_mw};
    Offer offer;
    offer.base_mw = min_mw + range.least_mw;
    offer.base_cost = unit.running_cost(offer.base_mw);
    offer.ceiling_mw = min_mw + range.ceiling_mw;
    offer.ramp_range = unit.ramp_range_when_on(hour, offer.base_mw);
    offer.most_overgeneration_mw = std::max(min_mw, 0.0);
    for (const auto& [requirement, limit_mw] : unit.shares) {
        if (const double held_mw = std::min({limit_mw, most_reserve_mw, range.ceiling_mw - range.least_mw});
            held_mw > 0) {
            offer.holds.push_back({requirement, held_mw});
        }
    }
    for (std::size_t right = 1; right < unit.cost.size(); ++right) {
        const CostPoint& low = unit.cost[right - 1];
        const CostPoint& high = unit.cost[right];
        add_steps(offer, breakpoints,
                  (high.cost_per_hour - low.cost_per_hour) / (high.output_mw - low.output_mw),
                  std::max(low.output_mw, offer.base_mw), std::min(high.output_mw, min_mw + range.most_mw));
    }
    return offer;
}

} // namespace

std::vector<OutputRange> output_ranges(const Unit& unit) {
    std::vector<OutputRange> ranges;
    for (int hour = 0; hour < unit.hour_count(); ++hour) {
        const double room_mw = unit.hours[hour].max_mw - unit.hours[hour].min_mw;
        OutputRange range{0, room_mw, room_mw};
        if (unit.before && unit.before->on && unit.before->has_output) {
            range.least_mw = std::max(0.0, unit.before->above_min_mw - (hour + 1) * unit.ramp_down_mw());
            range.ceiling_mw = std::min(room_mw, unit.before->above_min_mw + (hour + 1) * unit.ramp_up_mw());
        }
        if (unit.after && unit.after->on) {
            const int away = unit.hour_count() - hour;
            const double reach_mw = unit.after->above_min_mw + unit.after->reserve_mw;
            range.least_mw = std::max(range.least_mw, reach_mw - away * unit.ramp_up_mw());
            range.most_mw = std::min(room_mw, unit.after->above_min_mw + away * unit.ramp_down_mw());
        }
        ranges.push_back(capped(range, range));
    }
    return ranges;
}

UnitOffers::UnitOffers(const Unit& unit, ReserveModel model, const std::vector<OutputRange>& ranges)
    : unit_(&unit) {
    find_levels();
    const double most_reserve_mw =
        unit.ramp_up_mw() + (model == ReserveModel::relaxed ? unit.ramp_down_mw() : 0);
    for (int hour = 0; hour < unit.hour_count(); ++hour) {
        if (hour > 0 && ranges[hour] == ranges[hour - 1] && unit.hours[hour] == unit.hours[hour - 1]) {
            first_of_hour_.push_back(first_of_hour_.back());
            continue;
        }
        first_of_hour_.push_back(static_cast<int>(offers_.size()));
        offers_.emplace_back().ramp_range = unit.ramp_range_when_off(hour);
        for (int level = full; level < level_count(); ++level) {
            offers_.push_back(make_offer(unit, hour, capped(ranges[hour], caps_[level]), most_reserve_mw));
        }
    }
}

// The lowest minimum leaves the most room, so these caps cut off nothing in any hour.
void UnitOffers::find_levels() {
    const double min_mw = std::ranges::min(unit_->hours, {}, &UnitHour::min_mw).min_mw;
    const double room_mw = std::ranges::max(unit_->hours, {}, &UnitHour::max_mw).max_mw - min_mw;
    caps_ = {{0, 0, 0}, {0, unlimited, unlimited}};
    for (double cap_mw = unit_->start_room_mw(min_mw); cap_mw < room_mw && start_hours_ < most_ramp_hours;
         cap_mw += unit_->ramp_up_mw()) {
        caps_.push_back({0, cap_mw, cap_mw});
        ++start_hours_;
    }
    const double last_room_mw = unit_->stop_room_mw(min_mw);
    for (double cap_mw = std::min(last_room_mw, unit_->ramp_down_mw());
         cap_mw < room_mw && stop_hours() < most_ramp_hours; cap_mw += unit_->ramp_down_mw()) {
        caps_.push_back({0, cap_mw, unlimited});
        if (stop_hours() == 1) {
            caps_.back().ceiling_mw = last_room_mw;
        }
    }
}

int UnitOffers::level(int since_start, int until_stop) const {
    const int starting = since_start < start_hours_ ? 2 + since_start : full;
    const int stopping = until_stop < stop_hours() ? 2 + start_hours_ + until_stop : full;
    return caps_[stopping].most_mw < caps_[starting].most_mw ? stopping : starting;
}

Levels UnitOffers::levels(const OnOff& on) const {
    const int hours = unit_->hour_count();
    Levels found(hours, off);
    for (int first = 0, end = 0; first < hours; first = end) {
        while (end < hours && on[end] == on[first]) {
            ++end;
        }
        const bool starts = first > 0 || (unit_->before && !unit_->before->on);
        const bool stops = end < hours || (unit_->after && !unit_->after->on);
        for (int hour = first; on[first] != 0 && hour < end; ++hour) {
            found[hour] = static_cast<std::uint8_t>(
                level(starts ? hour - first : most_ramp_hours, stops ? end - 1 - hour : most_ramp_hours));
        }
    }
    return found;
}

std::vector<UnitOffers> unit_offers(const CommitmentProblem& problem, ReserveModel model) {
    return column(problem.units,
                  [&](const Unit& unit) { return UnitOffers(unit, model, output_ranges(unit)); });
}

OnOff on_off(const Levels& levels) {
    return column(levels, [](int level) { return static_cast<std::uint8_t>(level != UnitOffers::off); });
}

} // namespace gridrisk
