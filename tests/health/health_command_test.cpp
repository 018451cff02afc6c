#include "gridrisk/commands/commands.hpp"
#include "gridrisk/result/result_reader.hpp"
#include "support/example_studies.hpp"
#include "support/input_samples.hpp"
#include "support/public_data.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <cmath>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using Json = nlohmann::json;

Json json_of(const Sandbox& sandbox, const Words& arguments) {
    const Finished run = sandbox.gridrisk(arguments + Words{"--json"});
    INFO(run.err);
    REQUIRE(run.status == 0);
    return Json::parse(run.out);
}

/// The triangle, with a transformer on branch 1 that has two failure modes, and steps of half a year.
void write_fleet(const Sandbox& sandbox) {
    write_triangle(sandbox);
    sandbox.write("assets.csv", "asset,kind,element,in_service,other_failures_per_year\n"
                                "T1,transformer,branch:1,2005-01-01,0.25\nL2,line,branch:2,2005-01-01,\n");
    sandbox.write("trees.csv", "asset,date,clearance_m\nL2,2020-01-01,9\nL2,2025-01-01,8\n");
    sandbox.write("wear.csv", "asset,date,wear\nT1,2024-01-01,1\nT1,2025-01-01,7\n");
    sandbox.write("rules.csv", "state,measure,above\n2,wear,5\n3,wear,10\n");
    sandbox.write("events.csv", "asset,date,event,mode\nT1,2021-01-01,failure,core\n");
    sandbox.write("fleet.toml", sandbox.read("triangle.toml") + R"(
[health]
assets = "assets.csv"
events = "events.csv"
date = 2025-01-01
step_days = 182.625
horizon_steps = 2
[health.modes.oil]
records = "wear.csv"
rules_file = "rules.csv"
rates = [0.1, 0.2]
repair_hours = 100
[health.modes.core]
kinds = ["transformer"]
model = "weibull"
shape = 2
scale_years = 10
[health.modes.trees]
records = "trees.csv"
rules = "clearance"
[health.tasks.filtering]
modes = ["oil"]
state_after = 1
)");
}

} // namespace

TEST_CASE("A study with only health.rates is valid, and gives the times to failure", "[health]") {
    const Sandbox sandbox;
    sandbox.write("chain.toml", "[health]\nrates = [0.08532, 0.06067, 0.00307]\n");
    const std::vector expected{353.936, 342.216, 325.733};
    const Json answer = json_of(sandbox, {"health", "chain.toml"});
    CHECK_THAT(answer["time_to_failure"].get<std::vector<double>>(), Catch::Approx(expected).epsilon(2e-6));
    CHECK(answer["states"][2]["failure_probability"].get<double>() == Approx(0.1477587));
    CHECK_THAT(sandbox.gridrisk({"export", "chain-health.h5"}).out, Contains(",353.936"));
    CHECK(json_of(sandbox, {"check", "chain.toml"})["buses"] == 0);

    json_of(sandbox,
            {"sweep", "chain.toml", "--set", "sweep.command=health", "--vary", "health.rates=[0.5, 0.25]"});
    CHECK(sandbox.gridrisk({"export", "chain-sweep.h5", "time_to_failure"}).out ==
          "point,state 1,state 2\n1,6,4\n");
}

TEST_CASE("health gives each asset's outlook and each task's benefit, on any number of ranks", "[health]") {
    const Sandbox sandbox;
    write_fleet(sandbox);
    const Json answer = json_of(sandbox, {"health", "fleet.toml"});
    CHECK(answer["assets"][0]["state"] == 2);
    CHECK(answer["assets"][1]["age_years"] == 4);
    CHECK(answer["assets"][2]["failure_probability"].is_null());
    CHECK(answer["modes"][2]["data"] == "too_thin");
    CHECK(answer["tasks"][0]["probability_reduction"].get<double>() == Approx(0.36 - 0.1 * 0.2));
    CHECK(answer["tasks"][0]["life_extension_years"].get<double>() == Approx(5));

    const Finished parallel = sandbox.gridrisk(2, {"health", "fleet.toml", "-o", "two.h5"});
    CHECK_THAT(parallel.out, Contains("2 assets with 3 failure modes on 2025-01-01"));
    CHECK_THAT(parallel.err, Contains("too thin for a forecast"));
    const std::vector<double> curves =
        ResultReader(sandbox.path("two.h5")).dataset("/health/failure_probability").numbers(0, 2);
    CHECK_THAT(curves,
               Catch::Approx(std::vector{0.2, 0.36, 1 - std::exp(0.16 - 0.2025), 1 - std::exp(-0.09)}));
    CHECK_THAT(sandbox.gridrisk({"export", "two.h5", "samples"}).out,
               Contains("T1,2025-01-01,,oil,wear > 5,2,2\n"));
    CHECK(sandbox.gridrisk({"export", "two.h5"}).out ==
          sandbox.gridrisk({"export", "fleet-health.h5", "assets"}).out);
}

TEST_CASE("risk takes probabilities from health, but not from data that is too thin", "[health]") {
    const Sandbox sandbox;
    write_fleet(sandbox);
    CHECK_THAT(json_of(sandbox, {"risk", "fleet.toml"})["warnings"].dump(),
               Contains("no forecast: branch:2"));
    // In the year, oil fails 0.36 times for 100 h. The core's 0.09 and the other 0.25 take the usual 8760 h.
    const double hours_out = 0.36 * 100 + (0.09 + 0.25) * 8760;
    CHECK_THAT(ResultReader(sandbox.path("fleet-risk.h5")).dataset("/risk/probability").numbers(0, 3),
               Catch::Approx(std::vector{hours_out / (8760 + hours_out), 0.5, 0.5}));
    const Study plain = load_study(sandbox.path("fleet.toml"), {"health.sets_outage_rates=false"});
    CHECK(plain.contingencies.front().probability == 0.5);
}

TEST_CASE("health.date leaves out what came later", "[health]") {
    const Sandbox sandbox;
    write_fleet(sandbox);
    const Json answer = json_of(sandbox, {"health", "fleet.toml", "--set", "health.date=2024-01-01"});
    CHECK(answer["assets"][0]["state"] == 1);
    CHECK_THAT(answer["warnings"].dump(), Contains("2 samples, events or new assets are after health.date"));
}

TEST_CASE("An asset that no mode covers is named", "[health]") {
    const Sandbox sandbox;
    write_fleet(sandbox);
    sandbox.write("assets.csv", sandbox.read("assets.csv") + "B3,breaker,branch:3,,\n");
    CHECK_THAT(as_lines(load_study(sandbox.path("fleet.toml")).warnings), Contains("not assessed: \"B3\""));
}

TEST_CASE("A bad health study is refused, naming the cause", "[health]") {
    const auto [file, from, to, words] = GENERATE(table<std::string, std::string, std::string, std::string>({
        {"wear.csv", "T1,2025", "T7,2025", R"(wear.csv:3: asset "T7" is not in)"},
        {"wear.csv", ",wear", ",play", "health.modes.oil.columns"},
        {"assets.csv", "L2,", "t 1,", "assets.csv:3: column \"asset\""},
        {"assets.csv", "branch:1", "branch:99", "assets.csv:2: \"branch:99\" is not in the case"},
        {"assets.csv", "1,2005-01-01", "1,", "assets.csv:2: \"T1\" has no in_service date"},
        {"events.csv", "core", "trees", "events.csv:2: column \"mode\""},
        {"events.csv", "failure", "painting", "events.csv:2: column \"event\""},
        {"events.csv", "2021", "2001", "when it entered service"},
        {"fleet.toml", "wear.csv", "", "records is empty"},
        {"fleet.toml", "[0.1, 0.2]", "[0.1]", "expected 2, one for each working state"},
        {"fleet.toml", "[\"transformer\"]", "[\"transformers\"]", "did you mean \"transformer\""},
        {"fleet.toml", "[\"oil\"]", "[\"oils\"]", "did you mean \"oil\""},
        {"fleet.toml", "state_after = 1", "state_after = 3", "expected a working state"},
        {"fleet.toml", "shape = 2", "", "expected both shape and scale_years"},
        {"fleet.toml", "model = \"weibull\"", "", "expected model = \"weibull\" with it"},
    }));
    const Sandbox sandbox;
    write_fleet(sandbox);
    sandbox.write(file, replaced(sandbox.read(file), from, to));
    CHECK_THAT(input_error([&] { load_study(sandbox.path("fleet.toml")); }), Contains(words));
}

TEST_CASE("A monitor's export is read as it is", "[health]") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    const Sandbox sandbox;
    sandbox.write("monitor.toml", "[health.modes.oil]\nrules = \"c57.104-2008\"\n");
    const Json answer =
        json_of(sandbox, {"health", "monitor.toml", "--set",
                          "health.modes.oil.records=" + (*data / "formats/dga/U5A.csv").string()});
    CHECK(answer["date"] == "2025-06-01 08:00:00");
    CHECK(answer["assets"][0]["asset"] == "U5A");
    CHECK(answer["assets"][0]["status"] == 3); // Its last CO lies between 570 and 1400 ppm.
    CHECK(answer["modes"][0]["data"] == "too_thin");
    const auto dates =
        ResultReader(sandbox.path("monitor-health.h5")).dataset("/health/samples/date").texts();
    CHECK(dates.size() == 3884);
    CHECK(dates.front() == "2021-06-22 16:24:00");
}

} // namespace gridrisk::testing
