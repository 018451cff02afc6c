#include "support/result_checks.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include <cmath>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using nlohmann::json;

/// Generator 1 gives up to 100 MW at 10 $/MWh. The peaker gives 20 to 60 MW at 100 $/h and 30 $/MWh, runs for
/// 3 hours or more, and costs 300 to start and 40 to stop. The loads of 130 and 110 MW need it in hours 4
/// and 6. So the 550 MWh cost 5500, plus 3 x 100 and 20 x (30 + 20 + 20) for the peaker, plus 340: 7540.
void write_peaker(const Sandbox& sandbox,
                  const std::string& loads = "0.5\n0.5\n0.5\n1.3\n0.6\n1.1\n0.5\n0.5\n") {
    sandbox.write("grid.m", R"(function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 100 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 100 0; 2 0 0 0 0 1 100 1 60 20];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 100];
mpc.gen_name = {'Base'; 'Peaker'};
)");
    sandbox.write("load.csv", "load\n" + loads);
    sandbox.write("units.csv",
                  "element,min_up_hours,min_down_hours,start_cost,shutdown_cost,ramp_mw_per_minute\n"
                  "generator:2,3,2,300,40,0.25\n");
    sandbox.write("peaker.toml", "[network]\nfile = 'grid.m'\n[profiles]\nfile = 'load.csv'\n");
}

const Words with_units{"peaker.toml", "--set", "units.file=units.csv", "--json", "--force"};

/// The same, but for the ramp: the peaker starts at up to 35 MW.
const std::string instance = R"({"time_periods": 8,
"demand": [50, 50, 50, 130, 60, 110, 50, 50], "reserves": [0, 0, 0, 0, 0, 0, 0, 0],
"thermal_generators": {"Peaker": {"must_run": 0,
  "power_output_minimum": 20, "power_output_maximum": 60,
  "ramp_up_limit": 15, "ramp_down_limit": 15, "ramp_startup_limit": 60, "ramp_shutdown_limit": 60,
  "time_up_minimum": 3, "time_down_minimum": 2,
  "power_output_t0": 0, "unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": 1,
  "startup": [{"lag": 2, "cost": 100}, {"lag": 4, "cost": 300}, {"lag": 5, "cost": 900}],
  "piecewise_production": [{"mw": 20, "cost": 700}, {"mw": 60, "cost": 1900}]}},
"renewable_generators": {"Wind": {"power_output_minimum": [0, 0, 0, 0, 40, 0, 0, 0],
  "power_output_maximum": [100, 100, 100, 100, 100, 100, 100, 100]}}}
)";

std::string replaced(std::string text, const std::string& old_part, const std::string& new_part) {
    return text.replace(text.find(old_part), old_part.size(), new_part);
}

} // namespace

TEST_CASE("commit gives the peaker's closed form", "[commit_command]") {
    const Sandbox sandbox;
    write_peaker(sandbox);
    const std::string method = GENERATE("fast", "milp");
    const json summary = json_of(sandbox.gridrisk(
        Words{"commit", "--set", "commitment.method=" + method, "--set", "commitment.gap=0"} + with_units));
    CHECK(summary["cost"].get<double>() == Approx(7540));
    CHECK(summary["bound"].get<double>() <= 7540 + 1e-6);
    CHECK(summary["bound"].get<double>() >= (method == "milp" ? 7539.9 : 5500));
    CHECK(summary["starts"] == 1);

    const ResultReader result(sandbox.path("peaker-commit.h5"));
    CHECK_THAT(
        result.dataset("/commitment/output_mw").numbers(),
        Catch::Approx<double>({50, 0, 50, 0, 50, 0, 100, 30, 40, 20, 90, 20, 50, 0, 50, 0}).margin(1e-6));
    CHECK(result.dataset("/commitment/hours/shutdown_cost").numbers() ==
          std::vector<double>{0, 0, 0, 0, 0, 0, 40, 0});
    CHECK(sandbox.gridrisk({"export", "peaker-commit.h5", "starts"}).out ==
          "hour,cost,element\n4,300,generator:2\n");
}

TEST_CASE("risk commits each of many years on its own", "[commit_command]") {
    const Sandbox sandbox;
    write_peaker(sandbox);
    const json summary = json_of(sandbox.gridrisk(
        Words{"risk", "--set", "years.count=2", "--set", "load.growth_per_year=-0.25"} + with_units));
    CHECK(summary["years"][0]["production_cost"].get<double>() == Approx(7540));
    // With a peak of 97.5 MW the peaker stays off.
    CHECK(summary["years"][1]["production_cost"].get<double>() == Approx(5500 * 0.75));
}

TEST_CASE("commit reports its last resorts", "[commit_command]") {
    const Sandbox sandbox;
    write_peaker(sandbox, "1.7\n");
    const Finished run = sandbox.gridrisk({"commit", "peaker.toml", "--set", "units.file=units.csv", "--set",
                                           "reserve.spinning_mw=2", "--hours", "1:1"});
    CHECK(run.status == 0);
    CHECK_THAT(run.out, Catch::Matches("[^]*load lost +10.00 +1 +1\n[^]*") &&
                            Catch::Matches("[^]*reserve shortfall +2.00 +1 +1\n[^]*"));
}

TEST_CASE("a schedule is read back from a result, from its export, or as a user writes it",
          "[commit_command]") {
    const Sandbox sandbox;
    write_peaker(sandbox);
    json_of(sandbox.gridrisk(Words{"commit", "-o", "first.h5"} + with_units));
    sandbox.write("exported.csv", sandbox.gridrisk({"export", "first.h5"}).out);
    sandbox.write("longer.csv", "peaker\noff\noff\non\non\non\non\noff\noff\n");
    const auto cost_of = [&](const std::string& file) {
        return json_of(
                   sandbox.gridrisk(Words{"commit", "--set", "commitment.file=" + file} + with_units))["cost"]
            .get<double>();
    };
    CHECK(cost_of("first.h5") == Approx(7540));
    CHECK(cost_of("exported.csv") == Approx(7540));
    CHECK(cost_of("longer.csv") == Approx(7540 + 500));

    sandbox.write("free.csv", "Hour;Peaker\n4;1\n5;0\n");
    const json without_unit_data =
        json_of(sandbox.gridrisk({"commit", "peaker.toml", "--set", "commitment.file=free.csv", "--hours",
                                  "4:5", "--json", "--force"}));
    CHECK(without_unit_data["cost"].get<double>() == Approx(2000 + 600));
}

TEST_CASE("a bad schedule is refused with its line and its fault", "[commit_command]") {
    const Sandbox sandbox;
    write_peaker(sandbox);
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"Peaker\n0\n1\n0\n1\n1\n1\n0\n0\n", "s.csv:4: in hour 3, generator:2 (Peaker) stops after 1 hour "
                                             "on; expected 3 or more, its minimum up time. Also "
                                             "in hour 4, generator:2 (Peaker) starts after 1 hour off"},
        {"Peaker\n0\n0.5\n", "s.csv:3: "},
        {"Peaker\nmaybe\n0.5\n", "s.csv:3: "},
        {"Peakr\n0\n", "did you mean \"Peaker\""},
        {"Base\n1\n", "no column for generator:2 (Peaker)"},
        {"Peaker,generator:2\n1,1\n", "has two columns"},
        {"hour,Peaker\n1,1\n3,1\n", "expected hour 2, the one after"},
        {"hour,Peaker\n2,1\n3,1\n", "has hours 2 to 3; expected hours 1 to 8"},
    }));
    sandbox.write("s.csv", text);
    const Finished run = sandbox.gridrisk(Words{"commit", "--set", "commitment.file=s.csv"} + with_units);
    CHECK(run.status == 2);
    CHECK_THAT(run.err, Contains(message));
}

TEST_CASE("commit needs something to commit", "[commit_command]") {
    const Sandbox sandbox;
    write_peaker(sandbox);
    const Finished run = sandbox.gridrisk({"commit", "peaker.toml"});
    CHECK(run.status == 2);
    CHECK_THAT(run.err, Contains("units.file"));
}

TEST_CASE("commit reads a PGLib-UC instance", "[commit_command]") {
    const Sandbox sandbox;
    sandbox.write("day.json", instance);
    // The start comes after 1 + 3 hours off. The wind is free, and the peaker gives 30, 20 and 20 MW.
    CHECK(json_of(sandbox.gridrisk({"commit", "day.json", "--json"}))["cost"].get<double>() ==
          Approx(300 + 1000 + 2 * 700));
    // Wind that must be taken leaves 5 MW too many in hour 5.
    sandbox.write("day.json", replaced(instance, "0, 40, 0", "0, 45, 0"));
    CHECK(json_of(sandbox.gridrisk({"commit", "day.json", "--json", "--force"}))["spill_mwh"].get<double>() ==
          Approx(5));
}

TEST_CASE("a bad PGLib-UC instance is refused with its line and its fault", "[commit_command]") {
    const Sandbox sandbox;
    const auto [good, bad, message] = GENERATE(table<std::string, std::string, std::string>({
        {"\"power_output_maximum\": 60", "\"power_output_maximum\": 6",
         "day.json:4: thermal_generators.Peaker.power_output_maximum is 6; expected a number from 20"},
        {"[50, 50, 50,", "[50,", "day.json:2: demand has 6 values; expected 8"},
        {"\"lag\": 4", "\"lag\": \"4\"",
         "day.json:8: thermal_generators.Peaker.startup[1].lag is the text \"4\""},
        {"\"time_up_minimum\"", "\"up\"", "expected \"time_up_minimum\""},
        {"\"time_up_t0\"", "\"unit_on_t0\"", "day.json:7: \"unit_on_t0\" is given twice"},
        {"]}}}", "]}}", "expected valid JSON"},
    }));
    sandbox.write("day.json", replaced(instance, good, bad));
    const Finished run = sandbox.gridrisk({"commit", "day.json"});
    CHECK(run.status == 2);
    CHECK_THAT(run.err, Contains(message));
}

TEST_CASE("risk commits first", "[commit_command]") {
    const Sandbox sandbox;
    write_peaker(sandbox);
    const json summary = json_of(sandbox.gridrisk(Words{"risk", "--verify", "100"} + with_units));
    CHECK(summary["production_cost"].get<double>() == Approx(7540));
    CHECK(summary["mismatches"] == 0);
    const ResultReader result(sandbox.path("peaker-risk.h5"));
    CHECK(result.dataset("/commitment/units/hours_on").integers() == std::vector<std::int64_t>{8, 3});

    // Without generator 1, hour 3 loses its 50 MW at first. In hour 5 the peaker is on, and takes over 40 MW.
    for (const auto& [cell, consequence] :
         {std::pair{"3,generator:1", 50 * 9990}, {"5,generator:1", 40 * 20}}) {
        CHECK(json_of(sandbox.gridrisk(Words{"risk", "--explain", cell} + with_units))["first_consequence"]
                  .get<double>() == Approx(consequence));
    }
}

TEST_CASE("a commitment is bit-identical on any number of ranks and threads", "[commit_command]") {
    const Sandbox sandbox;
    std::string loads;
    for (int hour = 0; hour < 100; ++hour) {
        loads += fmt::format("{:.4f}\n", 0.85 + 0.3 * std::sin(hour * 0.7) + 0.25 * std::sin(hour * 0.23));
    }
    write_peaker(sandbox, loads);
    const std::string method = GENERATE("fast", "milp");
    const Words command = Words{"risk",
                                "--set",
                                "commitment.method=" + method,
                                "--set",
                                "commitment.window_hours=10",
                                "--set",
                                "commitment.look_ahead_hours=4",
                                "--set",
                                "commitment.gap=0"} +
                          with_units;
    CHECK(json_of(sandbox.gridrisk(command +
                                   Words{"-o", "one.h5", "--threads", "1"}))["commitment"]["windows"] == 10);
    json_of(sandbox.gridrisk(3, command + Words{"-o", "many.h5", "--threads", "2"}));
    CHECK(repeatable_part(ResultReader(sandbox.path("one.h5"))) ==
          repeatable_part(ResultReader(sandbox.path("many.h5"))));
}

} // namespace gridrisk::testing
