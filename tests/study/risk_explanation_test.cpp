#include "gridrisk/commands/risk/risk_explanation.hpp"

#include "support/small_system.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <numbers>

namespace gridrisk::testing {
namespace {

using Catch::Contains;

struct Explanation {
    std::string text;
    nlohmann::json json;

    /// A quantity of the only entry of a list, which must be about this element.
    double only(const char* list, const char* element, const char* quantity) const {
        REQUIRE(json.at(list).size() == 1);
        CHECK(json[list][0].at("element") == element);
        return json[list][0].at(quantity).get<double>();
    }
};

Explanation explain(const PowerSystem& system, const Outage& outage) {
    const std::vector list{as_contingency(outage)};
    const ExplainedCell cell{system, 0, list.front(), RiskEngine(system, list).explain(0, outage), {}};
    const Output output = explanation(cell);
    return {output.text, nlohmann::json::parse(output.json())};
}

/// Unit 1 gives all 90 MW intact. Without branch 1 it can export 60.
SmallSystem congested_triangle() {
    SmallSystem system = triangle();
    system.branch(3).rate_a_mw = 60;
    return system;
}

} // namespace

TEST_CASE("An explanation shows interfaces and links", "[explain]") {
    SmallSystem system = triangle();
    system.network.interfaces.push_back({"north\x1b", {{BranchIndex{2}, -1}}, -55, 0});
    system.add_link(1, 3, 10, 10).name = "cable";
    // The interface carries two thirds of 80 MW intact, and all 90 without branch 1 and the link.
    const Explanation found = explain(system, trip({1}, {}, {1}));
    CHECK(found.only("interface_overloads", "interface:1", "intact_flow_mw") == Approx(-160.0 / 3));
    CHECK(found.only("interface_overloads", "interface:1", "excess_mw") == Approx(35));
    CHECK(found.only("interfaces_at_limit", "interface:1", "flow_mw") == Approx(-55));
    CHECK(found.only("links", "link:1", "change_mw") == Approx(-10));
    CHECK_THAT(found.text, Contains("north\\x1") && Contains("cable") && !Contains("shifters"));
}

TEST_CASE("An explanation shows the shifters that move", "[explain]") {
    // With s the shift in MW, 1000 to the radian, the first two lines carry (P - 2 s) / 3 and (P + s) / 3:
    // both are full at P = 75, s = 15. Without the third they carry (P - s) / 2 and (P + s) / 2: full at s
    // = 10.
    SmallSystem system = two_buses();
    system.add_branch(1, 2, 0.1, 15).greatest_shift_rad = 0.1;
    system.add_branch(1, 2, 0.1, 30).rate_c_mw = 25;
    system.add_branch(1, 2);
    CHECK(explain(system, trip({3})).only("shifters", "branch:1", "change_degrees") ==
          Approx(-0.005 * 180 / std::numbers::pi));
    CHECK(explain(system, trip({1})).json["shifters"].empty());
}

TEST_CASE("An explanation shows fast starts and the ends of ramps", "[explain]") {
    SmallSystem system = congested_triangle();
    system.rules.fast_starts = true;
    system.rules.redispatch_minutes = 10;
    system.unit(1).unit.emplace().ramp_down_mw_per_minute = 1;
    system.unit(2).unit = UnitData{.ramp_up_mw_per_minute = 1, .start_costs = {}, .fast_start = true};
    system.switch_off(2, {0});
    const Explanation found = explain(system, trip({1}));
    CHECK(found.only("fast_starts", "generator:2", "after_mw") == Approx(30));
    CHECK(found.only("ramp_limits", "generator:1", "ramp_mw") == Approx(-10));
    CHECK(found.only("ramp_limits", "generator:1", "run_back_mw") == Approx(20));
    CHECK(explain(system, trip({}, {1})).json["ramp_limits"].empty());
}

TEST_CASE("An explanation says why a saving or a planned outage has no consequence", "[explain]") {
    SmallSystem system = triangle();
    system.branch(3).rate_a_mw = 40;
    // The export rises from 60 MW to 90.
    CHECK_THAT(explain(system, trip({3})).text, Contains("600.00 $/h less"));
    CHECK_THAT(explain(system, trip({1})).text, !Contains("less") && !Contains("calendar"));

    system.calendar = {{{0, 1}, trip({3})}};
    CHECK_THAT(explain(system, trip({3})).text, Contains("no event") && !Contains("Post-contingency"));
    CHECK_THAT(explain(system, trip({1})).text, Contains("Out by the calendar: branch:3."));
    CHECK(explain(system, trip({1})).json["planned_outages"] == nlohmann::json{"branch:3"});
}

TEST_CASE("An explanation gives the consequence in the unit of the severity", "[explain]") {
    SmallSystem system = congested_triangle();
    CHECK(explain(system, trip({1})).json["severity_terms"].empty());

    system.rules.severity = Severity::load_lost;
    CHECK_THAT(explain(system, trip({1}, {2})).text, Contains(" 30.00 MW of load lost"));

    system.rules.severity = Severity::overload;
    const Explanation found = explain(system, trip({1}));
    CHECK(found.json["severity"] == "overload");
    CHECK(found.only("severity_terms", "branch:3", "severity") == Approx(6));
    CHECK_THAT(found.text, Contains(" 6.00 overload severity"));
}

} // namespace gridrisk::testing
