#include "gridrisk/dispatch/cost_curve.hpp"

#include "gridrisk/dispatch/plain_offer.hpp"

#include <catch2/catch.hpp>

#include <algorithm>

using namespace gridrisk;

namespace {

constexpr auto uncommitted = CommitmentMethod::none;
constexpr auto committed = CommitmentMethod::as_case;

Generator unit(double min_mw, double max_mw, const CostCurve& cost) {
    Generator generator;
    generator.min_mw = min_mw;
    generator.max_mw = max_mw;
    generator.cost = cost;
    return generator;
}

CostCurve polynomial(const std::vector<double>& coefficients) {
    return {coefficients, {}};
}

CostCurve piecewise(const std::vector<CostPoint>& points) {
    return {{}, points};
}

double cost_at(const plain::Offer& offer, double output_mw) {
    CostPoint at = offer.start;
    for (const plain::Offer::Step& step : offer.steps) {
        const double taken = std::clamp(output_mw - at.output_mw, 0.0, step.width_mw);
        at = {at.output_mw + taken, at.cost_per_hour + taken * step.price};
    }
    CHECK(at.output_mw == Approx(output_mw).margin(1e-9));
    return at.cost_per_hour;
}

plain::Offer as_offer(const std::vector<CostPoint>& points) {
    plain::Offer offer{points.front(), {}};
    for (std::size_t i = 1; i < points.size(); ++i) {
        const double width = points[i].output_mw - points[i - 1].output_mw;
        CHECK(width > 0);
        offer.steps.push_back({width, (points[i].cost_per_hour - points[i - 1].cost_per_hour) / width});
    }
    return offer;
}

/// Checks the fast path's curve and the plain LP's, with two chords, at these corners and halfway between
/// them.
void check_curve(const Generator& generator, CommitmentMethod commitment,
                 const std::vector<CostPoint>& breakpoints, bool was_convex = true) {
    const DispatchRules rules{.commitment = commitment, .cost_segments = 2};
    const ConvexCost cost = convex_cost(generator, rules);
    CHECK(cost.was_convex == was_convex);
    CHECK(cost.points.front().output_mw == breakpoints.front().output_mw);
    CHECK(cost.points.back().output_mw == breakpoints.back().output_mw);
    for (const plain::Offer& offer : {as_offer(cost.points), plain::make_offer(generator, rules, 1)}) {
        for (std::size_t half = 0; half + 1 < 2 * breakpoints.size(); ++half) {
            const CostPoint& left = breakpoints[half / 2];
            const CostPoint& right = breakpoints[(half + 1) / 2];
            CHECK(cost_at(offer, (left.output_mw + right.output_mw) / 2) ==
                  Approx((left.cost_per_hour + right.cost_per_hour) / 2).margin(1e-9));
        }
    }
}

} // namespace

TEST_CASE("chords span the unit's range") {
    const CostCurve cost = polynomial({7, 2, 1});
    check_curve(unit(2, 10, cost), uncommitted, {{0, 0}, {5, 35}, {10, 120}});
    check_curve(unit(2, 10, cost), committed, {{2, 15}, {6, 55}, {10, 127}});
    check_curve(unit(-4, 10, cost), uncommitted, {{-4, 8}, {3, 15}, {10, 120}});
    check_curve(unit(0, 2, polynomial({0, 0, 0, 1})), committed, {{0, 0}, {1, 1}, {2, 8}});
}

TEST_CASE("a straight cost is one segment, and a fixed output one point") {
    CHECK(convex_cost(unit(0, 10, polynomial({7, 2})), {}).points.size() == 2);
    check_curve(unit(0, 10, polynomial({7, 2})), uncommitted, {{0, 0}, {10, 20}});
    check_curve(unit(0, 10, polynomial({})), committed, {{0, 0}, {10, 0}});
    check_curve(unit(10, 10, polynomial({7, 2})), committed, {{10, 27}});
    check_curve(unit(0, 0, polynomial({7, 2})), uncommitted, {{0, 0}});
}

TEST_CASE("a non-convex curve is hulled, and says so") {
    check_curve(unit(0, 10, polynomial({0, 20, -1})), uncommitted, {{0, 0}, {10, 100}}, false);
    const CostCurve bumpy = piecewise({{0, 0}, {2, 30}, {4, 40}, {10, 160}});
    check_curve(unit(0, 10, bumpy), committed, {{0, 0}, {4, 40}, {10, 160}}, false);
    // The hull is that of all the points, also those beyond Pmax.
    check_curve(unit(0, 3, bumpy), committed, {{0, 0}, {3, 30}}, false);
}

TEST_CASE("a piecewise curve is cut or extended to the unit's range") {
    // Slopes of 5 and 20.
    const CostCurve cost = piecewise({{4, 60}, {8, 80}, {10, 120}});
    check_curve(unit(2, 12, cost), committed, {{2, 50}, {8, 80}, {12, 160}});
    check_curve(unit(6, 9, cost), committed, {{6, 70}, {8, 80}, {9, 100}});
    // The origin hides the first point, which is no fault of the user's curve.
    check_curve(unit(4, 12, cost), uncommitted, {{0, 0}, {8, 80}, {12, 160}});
    check_curve(unit(-2, 6, cost), uncommitted, {{-2, -20}, {6, 60}});
}

TEST_CASE("a piecewise curve is extended to Pmax before it meets the origin") {
    // At 5 $/MWh it reaches (20, 140), and the line from the origin to there passes under both points.
    check_curve(unit(4, 20, piecewise({{4, 60}, {8, 80}})), uncommitted, {{0, 0}, {20, 140}});
}
