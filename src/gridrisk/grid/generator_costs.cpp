// A chord of width d lies up to C'' d^2 / 8 above the curve C, and hides a rise of C'' d in marginal cost.
// Chords of equal width follow Pmax, which is often a placeholder such as 9999. These follow the curve: each
// hides a small share of the marginal cost where it starts, whatever the unit's size.

#include "gridrisk/grid/generator_costs.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

namespace {

/// A unit's range is cut into so many chords, unless that would hide more or less than the shares below.
constexpr double usual_chords = 16;
constexpr double most_hidden_share = 0.02;
constexpr double least_hidden_share = 0.0005;
/// Where the marginal cost is near 0, shares are taken of this part of its greatest value.
constexpr double least_price_share = 0.02;
constexpr double most_chords = 1000;

double marginal_cost(const std::vector<double>& polynomial, double mw) {
    double slope = 0;
    for (std::size_t power = polynomial.size(); power-- > 1;) {
        slope = slope * mw + static_cast<double>(power) * polynomial[power];
    }
    return slope;
}

} // namespace

std::vector<double> fitted_chord_ends(const Generator& unit, double low_mw, const DispatchRules& rules) {
    const auto price = [&](double mw) { return marginal_cost(unit.cost.polynomial, mw); };
    const double top_mw = std::min(unit.max_mw, std::max(rules.greatest_demand_mw, low_mw));
    const double span_mw = top_mw - low_mw;
    const double least_price = least_price_share * std::max(std::abs(price(low_mw)), std::abs(price(top_mw)));
    const double usual_mw = span_mw / usual_chords;

    std::vector<double> ends{low_mw};
    for (double mw = low_mw; mw < top_mw;) {
        const double hidden_share =
            std::abs(price(mw + usual_mw) - price(mw)) / std::max(std::abs(price(mw)), least_price);
        const double width_mw =
            hidden_share > 0
                ? usual_mw * std::clamp(hidden_share, least_hidden_share, most_hidden_share) / hidden_share
                : usual_mw;
        const double step_mw = std::max(width_mw, span_mw / most_chords);
        // The last chord takes in what would be a sliver.
        const double next_mw = mw + step_mw;
        mw = next_mw > mw && next_mw + step_mw / 4 < top_mw ? next_mw : top_mw;
        ends.push_back(mw);
    }
    if (unit.max_mw > ends.back()) {
        ends.push_back(unit.max_mw);
    }
    return ends;
}

// Step n costs n $/MWh in every unit, so none takes a step before all have taken the one below.
void price_by_stored_dispatch(Network& network) {
    constexpr int steps = 10;
    constexpr double narrowest_step_mw = 1e-6;
    for (Generator& unit : network.generators) {
        if (unit.max_mw <= 0) {
            continue;
        }
        const double stored_mw = std::clamp(unit.output_mw, 0.0, unit.max_mw);
        std::vector<CostPoint> points{{0, 0}};
        for (int step = 1; step <= 2 * steps; ++step) {
            const double share = static_cast<double>(step) / steps;
            const double output_mw =
                step <= steps ? share * stored_mw : std::lerp(stored_mw, unit.max_mw, share - 1);
            if (const CostPoint last = points.back(); output_mw > last.output_mw + narrowest_step_mw) {
                points.push_back({output_mw, last.cost_per_hour + step * (output_mw - last.output_mw)});
            }
        }
        if (unit.min_mw < 0) {
            points.insert(points.begin(), {unit.min_mw, 0});
        }
        unit.cost = {{}, std::move(points)};
    }
}

} // namespace gridrisk
