#include "gridrisk/dispatch/cost_curve.hpp"

#include "gridrisk/grid/generator_costs.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// How far, relative to the costs, a point may lie above the hull and still count as rounding in the file.
constexpr double convexity_tolerance = 1e-6;

double interpolate(const CostPoint& left, const CostPoint& right, double output_mw) {
    const double slope = (right.cost_per_hour - left.cost_per_hour) / (right.output_mw - left.output_mw);
    return left.cost_per_hour + slope * (output_mw - left.output_mw);
}

double piecewise_value(const std::vector<CostPoint>& points, double output_mw) {
    if (points.size() == 1) {
        return points.front().cost_per_hour;
    }
    std::size_t right = 1;
    while (right + 1 < points.size() && points[right].output_mw < output_mw) {
        ++right;
    }
    return interpolate(points[right - 1], points[right], output_mw);
}

std::vector<double> chord_ends(const Generator& generator, double low, const DispatchRules& rules) {
    const int segments = rules.cost_segments;
    if (segments == 0) {
        return fitted_chord_ends(generator, low, rules);
    }
    std::vector<double> ends(segments + 1, generator.max_mw);
    for (int step = 0; step < segments; ++step) {
        ends[step] = low + (generator.max_mw - low) * step / segments;
    }
    return ends;
}

std::vector<CostPoint> chords(const std::vector<double>& polynomial, const std::vector<double>& ends) {
    std::vector<CostPoint> points;
    for (const double output : ends) {
        double cost = 0;
        for (std::size_t power = polynomial.size(); power-- > 0;) {
            cost = cost * output + polynomial[power];
        }
        if (points.empty() || output > points.back().output_mw) {
            points.push_back({output, cost});
        }
    }
    return points;
}

std::vector<CostPoint> clipped(const std::vector<CostPoint>& curve, double low, double high) {
    std::vector<CostPoint> points{{low, piecewise_value(curve, low)}};
    std::ranges::copy_if(curve, std::back_inserter(points), [&](const CostPoint& point) {
        return point.output_mw > low && point.output_mw < high;
    });
    if (high > low) {
        points.push_back({high, piecewise_value(curve, high)});
    }
    return points;
}

/// Points on a straight line are dropped too, so a linear cost is one segment.
ConvexCost lower_hull(const std::vector<CostPoint>& points) {
    ConvexCost hull;
    for (const CostPoint& point : points) {
        while (hull.points.size() >= 2) {
            const CostPoint& middle = hull.points.back();
            const CostPoint& left = hull.points[hull.points.size() - 2];
            const double excess = middle.cost_per_hour - interpolate(left, point, middle.output_mw);
            const double scale = std::abs(left.cost_per_hour) + std::abs(point.cost_per_hour);
            if (excess < -1e-14 * scale) {
                break;
            }
            hull.was_convex = hull.was_convex && excess <= convexity_tolerance * scale;
            hull.points.pop_back();
        }
        hull.points.push_back(point);
    }
    return hull;
}

ConvexCost with_origin(ConvexCost cost) {
    const auto place = std::ranges::lower_bound(cost.points, 0.0, {}, &CostPoint::output_mw);
    if (place != cost.points.end() && place->output_mw == 0) {
        place->cost_per_hour = std::min(place->cost_per_hour, 0.0);
    } else {
        cost.points.insert(place, {0, 0});
    }
    cost.points = lower_hull(cost.points).points;
    return cost;
}

ConvexCost own_cost(const Generator& generator, const DispatchRules& rules, bool committed) {
    const double low = committed ? generator.min_mw : std::min(0.0, generator.min_mw);
    if (generator.cost.points.empty()) {
        std::vector<double> polynomial = generator.cost.polynomial;
        if (!committed && !polynomial.empty()) {
            polynomial.front() = 0;
        }
        return lower_hull(chords(polynomial, chord_ends(generator, low, rules)));
    }
    ConvexCost cost = lower_hull(generator.cost.points);
    if (!committed) {
        if (generator.max_mw > cost.points.back().output_mw) {
            cost.points.push_back({generator.max_mw, piecewise_value(cost.points, generator.max_mw)});
        }
        cost = with_origin(cost);
    }
    cost.points = clipped(cost.points, low, generator.max_mw);
    return cost;
}

} // namespace

ConvexCost convex_cost(const Generator& generator, const DispatchRules& rules) {
    if (!rules.counts_no_load_cost) {
        return own_cost(generator, rules, rules.commitment != CommitmentMethod::none);
    }
    ConvexCost cost = with_origin(own_cost(generator, rules, true));
    cost.points = clipped(cost.points, std::min(0.0, generator.min_mw), generator.max_mw);
    return cost;
}

std::vector<CostPoint> fast_start_cost(const Generator& generator, const DispatchRules& rules) {
    ConvexCost cost = convex_cost(generator, rules);
    cost.points = clipped(cost.points, std::max(generator.min_mw, 0.0), generator.max_mw);
    double added = generator.unit->start_costs.empty() ? 0 : generator.unit->start_costs.front().cost;
    if (cost.points.front().output_mw == 0) {
        added =
            std::max(added, -cost.points.front().cost_per_hour); // No unit is paid to start and give nothing.
    }
    for (CostPoint& point : cost.points) {
        point.cost_per_hour += added;
    }
    return with_origin(cost).points;
}

std::vector<CostPoint> with_overgeneration(std::vector<CostPoint> points, double spill_price) {
    if (const CostPoint minimum = points.front(); minimum.output_mw > 0) {
        points.insert(points.begin(), {0, minimum.cost_per_hour + spill_price * minimum.output_mw});
    }
    return points;
}

} // namespace gridrisk
