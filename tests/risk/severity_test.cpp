#include "gridrisk/dispatch/plain_hour.hpp"
#include "support/cell_checks.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;
using namespace gridrisk::testing;

namespace {

SmallSystem triangle_by(Severity severity) {
    SmallSystem system = triangle();
    system.rules.severity = severity;
    system.branch(3).rate_a_mw = 60;
    return system;
}

} // namespace

TEST_CASE("load lost counts what the redispatch sheds beyond the intact hour") {
    SmallSystem system = triangle_by(Severity::load_lost);
    // A redispatch that costs money and sheds nothing.
    check_consequence(system, trip({1}), 0);
    check_consequence(system, trip({1}, {2}), 30);
    check_consequence(system, trip({2, 3}), 90);

    // Intact, 60 + 10 MW are served and 20 shed. Without branch 1, 40 are shed; without branch 3, none.
    system.branch(3).rate_a_mw = 40;
    system.unit(2).max_mw = 10;
    check_consequence(system, trip({1}), 20);
    check_consequence(system, trip({3}), 0);
}

TEST_CASE("load lost is 0 where the outage saves money") {
    SmallSystem system = triangle_by(Severity::load_lost);
    system.rules.commitment = CommitmentMethod::as_case;
    system.unit(1).max_mw = 89;
    system.unit(2).cost.polynomial = {5000, 30};
    // Without unit 2, 1 MW is shed for 1000 $/h, and 5030 are saved.
    check_consequence(system, trip({}, {2}), 0);
}

TEST_CASE("load lost may be anything that a least-cost redispatch loses") {
    SmallSystem system = triangle_by(Severity::load_lost);
    // Of the 30 MW that unit 1 cannot send, unit 2 may give up to 20 for the price of shedding them.
    system.unit(2).max_mw = 20;
    system.unit(2).cost.polynomial = {0, 1000};
    const AllowedConsequence allowed = PlainHour(system, {}, 0).consequence(trip({1}));
    CHECK(allowed.least == Approx(10));
    CHECK(allowed.greatest == Approx(30));
    const double fast = assess_all_hours(system, {trip({1})}).consequence[0];
    CHECK(allowed.nearest_to(fast) == Approx(fast));
}

TEST_CASE("overload sums over the monitored branches from nine tenths of their rating") {
    SmallSystem system = triangle_by(Severity::overload);
    system.branch(1).rate_a_mw = 50;
    system.branch(1).rate_c_mw = 75;
    system.branch(2).rate_a_mw = 96;
    // All 90 MW take the path that is left: 15 - 9, or (12 - 9) + (9.375 - 9).
    check_consequence(system, trip({1}), 6);
    check_consequence(system, trip({3}), 3.375);
    // The loss of an idle unit leaves branch 3 at its rating.
    check_consequence(system, trip({}, {2}), 1);
    system.rules.rating_after_outage = Rating::a;
    system.branch(2).monitored = false;
    check_consequence(system, trip({3}), 9);
}

TEST_CASE("for overload, running units make up for a loss in proportion to their output") {
    // A star round bus 1, whose load of 100 MW takes 50, 30 and 20 from the units at buses 2, 3 and 4.
    SmallSystem system(4);
    system.rules.severity = Severity::overload;
    system.bus(1).load_mw = 100;
    for (const auto& [bus, max_mw] : {std::pair(2, 50.0), {3, 30.0}, {4, 40.0}}) {
        system.add_branch(bus, 1, 0.1, 50);
        system.add_unit(bus, max_mw, 10 * bus);
    }
    system.add_unit(1, 100, 90);
    system.rules.islands_supply_themselves = GENERATE(false, true);
    // Without the first, the others give 60 and 40, whatever their maximum.
    check_consequence(system, trip({}, {1}), 3);
    check_consequence(system, trip({1}), 3);
    // Without the third, they give 62.5 and 37.5.
    check_consequence(system, trip({3}), 3.5);
}

TEST_CASE("for overload, links keep their flow, and loads make up where no unit runs") {
    // Bus 1 is an island that sends 60 MW to bus 2. Buses 3 and 4 draw 75 and 25, so their unit gives 40.
    SmallSystem system(4);
    system.rules.severity = Severity::overload;
    system.add_unit(1, 200, 10);
    system.add_unit(3, 200, 30);
    system.add_link(1, 2, 0, 60);
    system.add_branch(2, 3, 0.1, 80);
    system.add_branch(3, 4, 0.1, 25);
    system.branch(1).rate_c_mw = 50;
    system.branch(2).rate_c_mw = 10;
    system.bus(3).load_mw = 75;
    system.bus(4).load_mw = 25;
    // Without that unit the loads fall to 45 and 15: (12 - 9) + (15 - 9).
    check_consequence(system, trip({}, {2}), 9);
    // Without the link, the unit gives all: 25 - 9.
    check_consequence(system, trip({}, {}, {1}), 16);
}

TEST_CASE("overload follows the flow from one bus tie to its twin") {
    SmallSystem system = two_buses();
    system.rules.severity = Severity::overload;
    system.add_branch(1, 2, 0);
    system.add_branch(1, 2, 0, 60);
    check_consequence(system, trip({1}), 15 - 9);
}

TEST_CASE("of branches that are overloaded alike, the first is named") {
    SmallSystem system = two_buses();
    system.rules.severity = Severity::overload;
    for (int circuit = 0; circuit < 3; ++circuit) {
        system.add_branch(1, 2, 0.1, 31);
    }
    system.add_unit(2, 10, 1);
    // One outage only opens a line, and the other moves the units.
    const RiskBlock block = assess_all_hours(system, {trip({1}), trip({}, {3})});
    CHECK(block.binding_branch == std::vector{2, 1});
}
