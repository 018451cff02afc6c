// In these systems an hour costs 2700 - 20 P, where P is the most that bus 1 can export, up to 90 MW.

#include "support/cell_checks.hpp"

#include <catch2/catch.hpp>

#include <algorithm>

using namespace gridrisk;
using namespace gridrisk::testing;

namespace {

double cost_at_export(double export_mw) {
    return 2700 - 20 * export_mw;
}

void check_exports(const PowerSystem& system, const Outage& outage, double intact_mw, double outage_mw) {
    check_costs(system, outage, cost_at_export(intact_mw), cost_at_export(outage_mw));
}

} // namespace

TEST_CASE("a tripped phase shifter takes its shift with it") {
    // 0.03 rad drives 100 x 0.03 / 0.3 = 10 MW round the loop, so branch 3 carries 2 P / 3 - 10 <= 40.
    SmallSystem system = triangle();
    system.branch(3).shift_rad = 0.03;
    system.branch(3).rate_a_mw = 40;
    system.branch(1).rate_a_mw = 50;
    // Either trip leaves one path, on which no shift has any effect.
    check_exports(system, trip({3}), 75, 50);
    check_exports(system, trip({1}), 75, 40);
}

TEST_CASE("a tap multiplies the reactance") {
    // Both paths now have 0.2 p.u., so branch 3 carries P / 2 <= 40.
    SmallSystem system = triangle();
    system.branch(3).tap = 2;
    system.branch(3).rate_a_mw = 40;
    check_exports(system, trip({2}), 80, 40);
}

TEST_CASE("tripping a branch that carries nothing") {
    // A second path 1-4-3 mirrors 1-2-3, so branch 6, from 2 to 4, is idle. Branch 3 carries P / 2.
    SmallSystem system = triangle();
    system.add_bus();
    system.add_branch(1, 4);
    system.add_branch(4, 3);
    system.add_branch(2, 4, 0.1, 1);
    system.add_bus();
    system.add_branch(2, 5);
    system.branch(3).rate_a_mw = 40;

    SECTION("costs nothing, in a loop or to an empty bus") {
        check_exports(system, trip({6}), 80, 80);
        check_exports(system, trip({7}), 80, 80);
    }
    SECTION("still brings in the emergency ratings") {
        system.branch(3).rate_c_mw = 30;
        check_exports(system, trip({6}), 80, 60);
        check_exports(system, trip({7}), 80, 60);
    }
}

TEST_CASE("a negative reactance draws flow backwards") {
    SmallSystem system = two_buses();
    system.add_branch(1, 2, 0.1, 60);
    system.add_branch(1, 2, 0.1);

    SECTION("so a neighbour carries more than the export") {
        // Susceptances 10, 10 and -2.5. Without branch 2, branch 1 carries 10 P / 7.5 <= 60.
        system.add_branch(1, 2, -0.4);
        check_exports(system, trip({2}), 90, 45);
        check_exports(system, trip({3}), 90, 90);
    }
    SECTION("and may cancel what is left") {
        // Susceptances 10, 10 and -10: branch 1 carries P. Without branch 2 they sum to 0, and nothing
        // passes.
        system.add_branch(1, 2, -0.1);
        check_exports(system, trip({2}), 60, 0);
    }
}

TEST_CASE("a rating of 0 is unlimited") {
    SmallSystem system = triangle();
    system.unit(1).max_mw = 2e6;
    system.bus(3).load_mw = 1e6;
    check_costs(system, trip({3}), 1e7, 1e7);
}

TEST_CASE("rate C holds after an outage, and rate A where it is 0") {
    // Intact, branch 3 carries 2 P / 3; without branch 1, P.
    SmallSystem system = triangle();
    system.branch(3).rate_a_mw = 40;
    system.branch(3).rate_b_mw = 45;
    check_exports(system, trip({1}), 60, 40);

    system.branch(3).rate_c_mw = 50;
    check_exports(system, trip({1}), 60, 50);

    // An outage that makes the hour cheaper has no consequence.
    system.branch(3).rate_c_mw = 80;
    check_exports(system, trip({1}), 60, 80);

    system.branch(3).rate_a_mw = 0;
    check_exports(system, trip({1}), 90, 80);
}

TEST_CASE("rate C holds after a unit's outage too") {
    // Intact, 60 MW at 10, 20 MW at 20 and 10 MW at 30. Then 2 P / 3 <= 42.
    SmallSystem system = triangle();
    system.add_unit(3, 20, 20);
    system.branch(3).rate_a_mw = 40;
    system.branch(3).rate_c_mw = 42;
    check_costs(system, trip({}, {3}), 1300, cost_at_export(63));
}

TEST_CASE("a branch of zero reactance keeps its flow and its rating") {
    // Buses 1 and 2 share an angle, so each path carries P / 2.
    SmallSystem system = triangle();
    system.branch(1).reactance_pu = 0;

    SECTION("tripped") {
        system.branch(3).rate_a_mw = 50;
        check_exports(system, trip({1}), 90, 50);
    }
    SECTION("binding") {
        system.branch(1).rate_a_mw = 40;
        check_exports(system, trip({3}), 80, 40);
        check_exports(system, trip({1}), 80, 90);
    }
    SECTION("with a shift") {
        // 100 x 0.02 / 0.2 = 10 MW go round the loop, so branch 3 carries P / 2 + 10 <= 45.
        system.branch(1).shift_rad = 0.02;
        system.branch(3).rate_a_mw = 45;
        check_exports(system, trip({1}), 70, 45);
    }
    SECTION("as a bridge") {
        system.add_bus(20);
        system.add_branch(3, 4, 0, 15);
        check_costs(system, trip({4}), 1050 + 5000, 900 + 20000);
    }
}

TEST_CASE("flow splits freely in a loop of zero reactance") {
    // The paths take 30 and 50 MW, and both fill.
    SmallSystem system = triangle();
    for (Branch& branch : system.network.branches) {
        branch.reactance_pu = 0;
    }
    system.branch(1).rate_a_mw = 30;
    system.branch(3).rate_a_mw = 50;
    check_exports(system, trip({3}), 80, 30);
    check_exports(system, trip({2}), 80, 50);
}

TEST_CASE("rows out of service early in the tables keep their numbers") {
    SmallSystem system = two_buses();
    system.unit(1).in_service = false;
    system.unit(1).cost.polynomial = {0, 1};
    system.add_unit(1, 200, 10);
    system.add_branch(1, 2, 0.001, 1).in_service = false;
    system.add_branch(1, 2, 0.1, 50);
    system.add_branch(1, 2, 0.1, 70);
    check_exports(system, trip({2}), 90, 70);
    check_exports(system, trip({3}), 90, 50);
    check_exports(system, trip({}, {3}), 90, 0);
    CHECK(assess_all_hours(system, {trip({2}), trip({3})}).binding_branch == std::vector<int>{3, 2});
}

TEST_CASE("a tiny outage factor can overload a small line") {
    // Susceptances 10000, 10000 and 0.1. The small line takes 1 / 100001 of a tripped line's 5000 MW, which
    // lifts it from 0.05 to 0.1 MW. Its 0.08 MW then allow an export of 8000.08 MW.
    SmallSystem system = two_buses();
    system.unit(1).max_mw = system.unit(2).max_mw = 20000;
    system.bus(2).load_mw = 10000;
    system.add_branch(1, 2, 1e-4);
    system.add_branch(1, 2, 1e-4);
    system.add_branch(1, 2, 10, 0.08);
    check_costs(system, trip({1}), 100000, 100000 + 20 * (10000 - 8000.08));
}

TEST_CASE("a joint outage overloads what neither element does alone") {
    SmallSystem system = two_buses();
    for (int circuit = 0; circuit < 3; ++circuit) {
        system.add_branch(1, 2, 0.1, 50);
    }
    check_exports(system, trip({1}), 90, 90);
    check_exports(system, trip({1, 2}), 90, 50);
    // Without the local unit too, the other 40 MW are shed.
    check_costs(system, trip({1, 2}, {2}), 900, 500 + 40000);
    check_costs(system, trip({}, {1, 2}), 900, 90000);
}

TEST_CASE("an emergency rating pays for an outage only as far as it saves") {
    // Intact, the line takes 40 MW, a unit at 5 $/MWh gives 4, and unit 2 the other 46. Without that unit,
    // unit 2 gives all that the line cannot.
    SmallSystem system = two_buses();
    system.add_unit(2, 4, 5);
    const double emergency_mw = GENERATE(41.0, 44.99, 45.01, 60.0);
    system.add_branch(1, 2, 0.1, 40).rate_c_mw = emergency_mw;
    check_costs(system, trip({}, {3}), 400 + 20 + 1380, cost_at_export(emergency_mw));
    CHECK(assess_all_hours(system, {trip({}, {3})}).counts.solved == (emergency_mw < 45 ? 1 : 0));
}

TEST_CASE("an overload in the last hour of a leap year is found") {
    // Branch 3 alone can take 70 MW. The load is 45 MW in every hour but the last.
    SmallSystem system = triangle();
    system.branch(3).rate_a_mw = 70;
    std::vector<double> factors(8784, 0.5);
    factors.back() = 1;
    system.scale_load(3, system.add_profile(factors));
    check_costs(system, trip({1}), 900, cost_at_export(70), 8783);
    CHECK(std::ranges::count(assess_all_hours(system, {trip({1})}).consequence, 0.0) == 8783);
}
