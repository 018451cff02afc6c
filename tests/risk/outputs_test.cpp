#include "gridrisk/dispatch/plain_lp.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "support/cell_checks.hpp"

#include <catch2/catch.hpp>

#include <cmath>

using namespace gridrisk;
using namespace gridrisk::testing;

namespace {

void check_values(const std::vector<double>& found, const std::vector<double>& expected) {
    CHECK_THAT(found, Catch::Approx(expected).margin(1e-6));
}

/// Branch 3 carries two thirds of the export, which its 40 MW hold to 60 MW.
SmallSystem congested_triangle() {
    SmallSystem system = triangle();
    system.branch(3).rate_a_mw = 40;
    return system;
}

} // namespace

TEST_CASE("the intact hour has its dispatch, prices and flows") {
    // One more MW at bus 2 must leave branch 3 as it is: half from each unit, at 20. One more MW of rating
    // moves 1.5 MW from 30 to 10 $/MWh.
    const SmallSystem system = congested_triangle();
    const std::vector<double> output{60, 30};
    const std::vector<double> price{10, 20, 30};
    const std::vector<double> flow{20, 20, 40};

    const RiskBlock block = assess_all_hours(system, {trip({1})});
    check_values(block.dispatch_mw, output);
    check_values(block.price, price);
    check_values(block.flow_mw, flow);
    check_values(block.base_load_lost_mw, {0});

    const OperatingPoint fast = RiskEngine(system, {}).explain(0, trip({1})).intact;
    for (const OperatingPoint& point : {fast, solve_plain_lp(system, 0)}) {
        check_values(point.output_mw, output);
        check_values(point.price, price);
        check_values(point.flow_mw, flow);
        check_values(point.shadow_price, {0, 0, 30});
    }
}

TEST_CASE("an outage has its load lost and its binding branch") {
    // The local unit has 25 MW, so the intact hour sheds 90 - 60 - 25 = 5 MW.
    SmallSystem system = congested_triangle();
    system.unit(2).max_mw = 25;
    const RiskBlock block = assess_all_hours(system, {trip({1}), trip({3}), trip({}, {2}), trip({}, {1})});
    check_values(block.base_load_lost_mw, {5});
    // The export falls to 40 MW; it rises; the local 25 MW go; the export goes, and no branch binds.
    check_values({block.load_lost_mw.begin(), block.load_lost_mw.end()}, {20, 0, 25, 60});
    CHECK(block.binding_branch == std::vector<int>{3, 0, 3, 0});
    CHECK(block.failed.empty());
    CHECK(block.counts.screened + block.counts.solved == 4);
}

TEST_CASE("a redispatch shows dark and tripped elements as idle") {
    // Buses 4 and 5 go dark with 20 and -5 MW and a unit. Branch 3 is the only path left.
    SmallSystem system = congested_triangle();
    system.add_bus(20);
    system.add_bus(-5);
    system.add_branch(3, 4);
    system.add_branch(4, 5);
    system.add_unit(5, 10, 1);
    const Outage outage = trip({1, 4});

    const CellDetail detail = RiskEngine(system, {}).explain(0, outage);
    CHECK(detail.de_energised_buses == std::vector{BusIndex{3}, BusIndex{4}});
    for (const OperatingPoint& point : {detail.redispatched, solve_plain_lp(system, 0, outage)}) {
        check_values(point.output_mw, {40, 50, 0});
        check_values(point.load_cut_mw, {0, 0, 0, 20, -5});
        check_values(point.price, {10, 30, 30, 0, 0});
        check_values(point.flow_mw, {0, 0, 40, 0, 0});
        check_values(point.shadow_price, {0, 0, 20, 0, 0});
    }
    CHECK(assess_all_hours(system, {outage}).load_lost_mw.at(0) == Approx(20));
}

TEST_CASE("a cell without a feasible dispatch is NaN, and listed") {
    // A unit that must draw 60 MW cannot be shed, and one circuit brings only 50 MW.
    SmallSystem system(2);
    system.add_branch(1, 2, 0.1, 50);
    system.add_branch(1, 2, 0.1, 70);
    system.add_unit(1, 200, 10);
    system.add_unit(2, -60, 0).min_mw = -60;
    CHECK(solve_plain_lp(system, 0, trip({2})).status == DispatchStatus::infeasible);

    const RiskBlock block = assess_all_hours(system, {trip({1}), trip({2})});
    CHECK(block.base_cost.at(0) == Approx(600));
    CHECK(block.consequence.at(0) == 0);
    CHECK(std::isnan(block.consequence.at(1)));
    REQUIRE(block.failed.size() == 1);
    CHECK(block.failed[0].hour == 0);
    CHECK(block.failed[0].contingency == 1);
    CHECK(block.failed[0].status == DispatchStatus::infeasible);
}

TEST_CASE("an infeasible intact hour is listed once, and spoils no other") {
    // The shift drives 100 x 0.18 / 0.3 = 60 MW backwards through branch 3, which carries 2 P / 3 - 60. Its
    // 20 MW need an export of at least 60 MW, and in the second hour there are only 45 MW of load.
    SmallSystem system = triangle();
    system.branch(3).shift_rad = 0.18;
    system.branch(3).rate_a_mw = 20;
    system.scale_load(3, system.add_profile({1, 0.5, 1}));
    CHECK(solve_plain_lp(system, 1).status == DispatchStatus::infeasible);

    const RiskBlock block = assess_all_hours(system, {trip({1}), trip({3})});
    CHECK(std::isnan(block.base_cost.at(1)));
    CHECK(std::isnan(block.consequence.at(2)));
    CHECK(std::isnan(block.consequence.at(3)));
    REQUIRE(block.failed.size() == 1);
    CHECK(block.failed[0].hour == 1);
    CHECK(block.failed[0].contingency == FailedCell::intact);
    CHECK(block.failed[0].status == DispatchStatus::infeasible);
    check_costs(system, trip({1}), 900, 2700 - 20 * 20, 2);
}
