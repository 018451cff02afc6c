#include "gridrisk/dispatch/plain_offer.hpp"

#include "gridrisk/grid/generator_costs.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk::plain {
namespace {

using Curve = std::vector<CostPoint>;

double slope(const CostPoint& left, const CostPoint& right) {
    return (right.cost_per_hour - left.cost_per_hour) / (right.output_mw - left.output_mw);
}

/// Gift wrapping: from each breakpoint, the next is the point that is reached at the least slope.
Curve lower_hull(const Curve& points) {
    Curve hull{*std::ranges::min_element(
        points, {}, [](const CostPoint& point) { return std::pair(point.output_mw, point.cost_per_hour); })};
    while (true) {
        const CostPoint breakpoint = hull.back();
        const CostPoint* next = nullptr;
        for (const CostPoint& point : points) {
            if (point.output_mw > breakpoint.output_mw &&
                (next == nullptr || slope(breakpoint, point) <= slope(breakpoint, *next))) {
                next = &point;
            }
        }
        if (next == nullptr) {
            return hull;
        }
        hull.push_back(*next);
    }
}

/// The end pieces extend for ever, and a single point is a constant.
CostPoint point_at(const Curve& curve, double output_mw) {
    if (curve.size() == 1) {
        return {output_mw, curve.front().cost_per_hour};
    }
    std::size_t right = 1;
    while (right + 1 < curve.size() && curve[right].output_mw < output_mw) {
        ++right;
    }
    const CostPoint& left = curve[right - 1];
    return {output_mw, left.cost_per_hour + slope(left, curve[right]) * (output_mw - left.output_mw)};
}

Curve polynomial_curve(const Generator& unit, const DispatchRules& rules, double low_mw) {
    const std::size_t first_power = rules.commitment == CommitmentMethod::none ? 1 : 0;
    std::vector<double> ends_mw;
    if (rules.cost_segments == 0) {
        ends_mw = fitted_chord_ends(unit, low_mw, rules);
    } else {
        for (int i = 0; i <= rules.cost_segments; ++i) {
            ends_mw.push_back(std::lerp(low_mw, unit.max_mw, static_cast<double>(i) / rules.cost_segments));
        }
    }
    Curve curve;
    for (const double end_mw : ends_mw) {
        CostPoint point{end_mw, 0};
        for (std::size_t power = first_power; power < unit.cost.polynomial.size(); ++power) {
            point.cost_per_hour += unit.cost.polynomial[power] * std::pow(point.output_mw, power);
        }
        curve.push_back(point);
    }
    return lower_hull(curve);
}

Curve piecewise_curve(const Generator& unit, const DispatchRules& rules) {
    Curve curve = lower_hull(unit.cost.points);
    if (rules.commitment != CommitmentMethod::none) {
        return curve;
    }
    if (curve.back().output_mw < unit.max_mw) {
        curve.push_back(point_at(curve, unit.max_mw));
    }
    curve.push_back({0, 0});
    return lower_hull(curve);
}

/// The pieces of a curve that lie between two outputs.
std::vector<Offer::Step> steps_between(const Curve& curve, double low_mw, double high_mw) {
    if (curve.size() == 1 && high_mw > low_mw) {
        return {{high_mw - low_mw, 0}};
    }
    std::vector<Offer::Step> steps;
    for (std::size_t right = 1; right < curve.size(); ++right) {
        const double from = right == 1 ? low_mw : std::max(low_mw, curve[right - 1].output_mw);
        const double to = right + 1 == curve.size() ? high_mw : std::min(high_mw, curve[right].output_mw);
        if (to > from) {
            steps.push_back({to - from, slope(curve[right - 1], curve[right])});
        }
    }
    return steps;
}

Curve cost_curve(const Generator& unit, const DispatchRules& rules, double low_mw) {
    return unit.cost.points.empty() ? polynomial_curve(unit, rules, low_mw) : piecewise_curve(unit, rules);
}

double capacity_mw(const Generator& unit, double factor) {
    return unit.max_mw > 0 ? std::min(factor, 1.0) * unit.max_mw : unit.max_mw;
}

/// The start of an offer, and the end of each step that has a width.
Curve breakpoints(const Offer& offer) {
    Curve curve{offer.start};
    for (const Offer::Step& step : offer.steps) {
        const CostPoint last = curve.back();
        if (last.output_mw + step.width_mw > last.output_mw) {
            curve.push_back(
                {last.output_mw + step.width_mw, last.cost_per_hour + step.width_mw * step.price});
        }
    }
    return curve;
}

/// The breakpoints of what a unit costs while it is on, from its minimum to its maximum.
Curve committed_breakpoints(const Generator& unit, DispatchRules rules) {
    rules.commitment = CommitmentMethod::as_case;
    const Curve curve = cost_curve(unit, rules, unit.min_mw);
    return breakpoints({point_at(curve, unit.min_mw), steps_between(curve, unit.min_mw, unit.max_mw)});
}

Curve hull_with_no_load_cost(const Generator& unit, const DispatchRules& rules) {
    Curve points = committed_breakpoints(unit, rules);
    points.push_back({0, 0});
    return lower_hull(points);
}

/// Starts the offer from no output, with this much over-generation. Each MW up to that saves its price.
void allow_overgeneration(Offer& offer, double overgeneration_mw, double spill_price) {
    offer.start = {0, offer.start.cost_per_hour + spill_price * overgeneration_mw};
    offer.steps.insert(offer.steps.begin(), {overgeneration_mw, -spill_price});
}

} // namespace

Offer make_offer(const Generator& unit, const DispatchRules& rules, double factor) {
    const double low_mw =
        rules.commitment == CommitmentMethod::none ? std::min(0.0, unit.min_mw) : unit.min_mw;
    const double cap_mw = capacity_mw(unit, factor);
    const Curve curve =
        rules.counts_no_load_cost ? hull_with_no_load_cost(unit, rules) : cost_curve(unit, rules, low_mw);

    Offer offer{point_at(curve, low_mw), steps_between(curve, low_mw, cap_mw)};
    if (low_mw > 0) {
        allow_overgeneration(offer, std::clamp(cap_mw, 0.0, low_mw), rules.spill_price);
    }
    return offer;
}

Offer within_ramps(const Offer& offer, const UnitData& unit, const DispatchRules& rules, double intact_mw) {
    const auto reach_mw = [&](double rate) {
        return std::isinf(rate) ? rate : rate * rules.redispatch_minutes;
    };
    const Curve curve = breakpoints(offer);
    const auto in_range = [&](double mw) {
        return std::clamp(mw, curve.front().output_mw, curve.back().output_mw);
    };
    const double floor_mw = in_range(intact_mw - reach_mw(unit.ramp_down_mw_per_minute));
    const double ceiling_mw = in_range(intact_mw + reach_mw(unit.ramp_up_mw_per_minute));

    Offer limited{point_at(curve, floor_mw), steps_between(curve, floor_mw, ceiling_mw)};
    if (floor_mw > 0) {
        allow_overgeneration(limited, floor_mw, rules.spill_price);
    }
    return limited;
}

Offer fast_start_offer(const Generator& unit, const DispatchRules& rules, double factor) {
    const double cap_mw = capacity_mw(unit, factor);
    if (cap_mw <= 0) {
        return {};
    }
    Curve points = committed_breakpoints(unit, rules);
    const double start_cost =
        unit.unit && !unit.unit->start_costs.empty() ? unit.unit->start_costs.front().cost : 0;
    const double paid_to_idle = unit.min_mw <= 0 ? -(point_at(points, 0).cost_per_hour + start_cost) : 0;
    for (CostPoint& point : points) {
        point.cost_per_hour += start_cost + std::max(paid_to_idle, 0.0);
    }
    // A unit that is not started costs exactly nothing.
    constexpr double rounding_mw = 1e-9;
    std::erase_if(points, [](const CostPoint& point) { return point.output_mw < rounding_mw; });
    points.push_back({0, 0});
    const Curve hull = lower_hull(points);
    return {point_at(hull, 0), steps_between(hull, 0, cap_mw)};
}

} // namespace gridrisk::plain
