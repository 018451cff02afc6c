#include "support/commitment_cases.hpp"
#include "support/fault_case.hpp"
#include "support/result_checks.hpp"

#include <catch2/catch.hpp>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using nlohmann::json;

const Words commit_case{"commit", "net.m",  "--set", "profiles.file=p.csv", "--set", "units.file=units.csv",
                        "--json", "--force"};

double cost_of(const Sandbox& folder, const Words& options = {}) {
    return json_of(folder.gridrisk(commit_case + options))["cost"];
}

} // namespace

TEST_CASE("a small instance is committed at its optimum, with no load lost", "[defaults]") {
    const FaultCase folder("operation/commit-sheds-needlessly");
    const Words commit{"commit", "day.json", "--json", "--force"};
    const json found = json_of(folder.gridrisk(commit));
    CHECK(found["cost"] == Approx(8210));
    CHECK(found["bound"] == Approx(8210));
    CHECK(found["load_lost_mwh"] == 0);
    CHECK(json_of(folder.gridrisk(commit + Words{"--set", "commitment.file=best.csv"}))["cost"] ==
          Approx(8210));
}

TEST_CASE("the case's start and stop costs hold where the table gives none", "[defaults]") {
    // The base unit gives 140 MWh at 10. The other 30 MW cost 1800 from unit 3, or 1000 and a start from
    // unit 2.
    const FaultCase folder("operation/case-start-cost");
    CHECK(cost_of(folder) == Approx(3200));
    folder.write("units.csv", "element,start_cost\ngenerator:2,300\ngenerator:3,\n");
    CHECK(cost_of(folder) == Approx(2700));
    std::string text = folder.read("net.m");
    folder.write("net.m", text.replace(text.find("5000 0"), 6, "5000 70"));
    CHECK(cost_of(folder) == Approx(2770));
}

TEST_CASE("a unit's initial state holds for every method", "[defaults]") {
    // Unit 1 gives the 150 MW for 1500 $/h, and unit 2 for 7500.
    const FaultCase folder("operation/initial-state");
    CHECK(cost_of(folder) == Approx(19000));
    CHECK(cost_of(folder, {"--set", "commitment.method=milp"}) == Approx(19000));
    CHECK(cost_of(folder, {"--set", "commitment.exact_unit_hours=0"}) == Approx(19000));
    CHECK(cost_of(folder, {"--hours", "3:4"}) == Approx(4000));
    folder.write("plan.csv", "generator:1\n0\n0\n1\n1\n");
    CHECK(cost_of(folder, {"--set", "commitment.file=plan.csv"}) == Approx(19000));
    folder.write("plan.csv", "generator:1\n0\n1\n1\n1\n");
    CHECK_THAT(folder.gridrisk(commit_case + Words{"--set", "commitment.file=plan.csv"}).err,
               Contains("cannot start so soon from its initial state"));
}

TEST_CASE("an initial state may be words, hours or an output", "[defaults]") {
    const FaultCase folder("operation/initial-state");
    const auto with = [&](const std::string& columns, const std::string& cells) -> const Sandbox& {
        folder.write("units.csv",
                     "element,min_down_hours,start_cost," + columns + "\ngenerator:1,3,1000," + cells);
        return folder;
    };
    CHECK(cost_of(with("initial_status", "Off")) == Approx(7000));
    CHECK(cost_of(with("initial_status,initial_hours", "off,2")) == Approx(13000));
    CHECK(cost_of(with("initial_status,initial_hours", "0,2")) == Approx(13000));
    CHECK(cost_of(with("initial_status,must_run", "-1,yes")) == Approx(19000));
    CHECK(cost_of(with("initial_status,ramp_mw_per_minute", "5,0.5")) == Approx(6000));
    // From 60 MW it gives 90 and then 120, so 90 MWh cost 40 more.
    CHECK(cost_of(with("initial_output_mw,ramp_mw_per_minute", "60,0.5")) == Approx(9600));
    // It is one ramp above its minimum, but for the rounding of that ramp, and so may stop at once.
    folder.write("plan.csv", "generator:1\n0\n0\n0\n0\n");
    CHECK(cost_of(with("initial_output_mw,ramp_mw_per_minute", "73,0.383333333333"),
                  {"--set", "commitment.file=plan.csv"}) == Approx(30000));
    CHECK_THAT(refusal(with("initial_status,initial_output_mw", "-2,60").gridrisk(commit_case)),
               Contains("units.csv:2") && Contains("as initial_status is off"));
    CHECK_THAT(refusal(with("initial_status", "warm").gridrisk(commit_case)), Contains("on, off, or hours"));
}

TEST_CASE("a planned outage overrides an initial state", "[defaults]") {
    SmallSystem system(1);
    system.rules.commitment = CommitmentMethod::scheduled;
    system.bus(1).load_mw = 100;
    system.add_profile({1, 1, 1, 1});
    system.add_unit(1, 100, 10).unit = {
        .min_up_hours = 8, .ramp_down_mw_per_minute = 1, .start_costs = {}, .initial = {{true, 1, 100}}};
    system.add_unit(1, 100, 50);
    system.calendar.push_back({{0, 4}, trip({}, {1})});
    CHECK(CommitmentCase{system, {}}.commit({0, 4}).cost() == Approx(20000));
}

TEST_CASE("a last resort is avoided even where it is cheaper, unless it is given a price", "[defaults]") {
    // 0.1 MW is lost for 1000, or served by unit 3 at its minimum of 20 MW, for 1200 and a start.
    const FaultCase folder("operation/case-start-cost");
    folder.write("p.csv", "l (MW)\n10\n10\n100.1\n10\n10\n");
    folder.write("units.csv", "element,start_cost\ngenerator:2,\ngenerator:3,900\n");
    for (const std::string exact : {"1000", "0"}) {
        CHECK(cost_of(folder, {"--set", "commitment.exact_unit_hours=" + exact}) ==
              Approx(1201 + 1200 + 900));
    }
    CHECK(cost_of(folder, {"--set", "commitment.last_resorts=priced"}) == Approx(1400 + 1000));
    CHECK(cost_of(folder, {"--set", "dispatch.lost_load_price=200"}) == Approx(1400 + 20));
}

TEST_CASE("hours that are committed anew around a last resort keep every rule", "[defaults]") {
    double relief = 0;
    for (int seed = 300; seed < 308; ++seed) {
        CAPTURE(seed);
        CommitmentCase study = random_commitment_case(seed, 4, 40);
        study.setup.window_hours = 40;
        const double before = study.commit_and_check().total().penalty_cost;
        study.setup.avoids_slacks = true;
        study.setup.exact_unit_hours = 40;
        const double after = study.commit_and_check().total().penalty_cost;
        CHECK(after <= before + 1e-3);
        relief += before - after;
    }
    CHECK(relief > 1);
}

} // namespace gridrisk::testing
