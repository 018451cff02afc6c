#include "support/public_data.hpp"
#include "support/result_checks.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include <cmath>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using nlohmann::json;
using Starts = std::map<std::string, int>;

/// The crew does one task at a time, and the budget pays for three. Each period's delay halves the gain, so
/// the best plan is a, b and c in that order: 800 + 400 / 2 + 200 / 4 = 1050.
void write_tables(const Sandbox& sandbox) {
    sandbox.write("tasks.csv", "task,asset,category,duration_periods,labour_hours,cost\n"
                               "a,A,line,1,60,100\nb,B,line,1,60,100\nc,C,line,1,60,100\nd,D,line,2,60,100\n"
                               "lesser,A,line,1,60,100\nrisky,E,line,1,10,0\nuseless,F,line,1,10,0\n");
    std::string benefits = "task,period,risk_reduction,outage_risk,feasible\n";
    for (const auto& [task, gain] : Starts{{"a", 800},
                                           {"b", 400},
                                           {"c", 200},
                                           {"d", 80},
                                           {"lesser", 40},
                                           {"risky", 999},
                                           {"useless", -8}}) {
        for (int period = 0; period < 4; ++period) {
            benefits += fmt::format("{},{},{},{},1\n", task, period + 1, gain / (1 << period),
                                    task == "risky" ? 99 : 10);
        }
    }
    sandbox.write("benefits.csv", benefits);
    sandbox.write("s.toml",
                  "[maintenance]\ntasks = 'tasks.csv'\nbenefits = 'benefits.csv'\nmax_outage_risk = 50\n"
                  "[maintenance.category.line]\nbudget = 300\nlabour_hours = 100\n");
}

Finished schedule(const Sandbox& sandbox, const Words& keys = {}, const Words& more = {}) {
    Words arguments{"schedule", "s.toml", "--json", "--force"};
    for (const std::string& key : keys) {
        arguments = arguments + Words{"--set", "maintenance." + key};
    }
    return sandbox.gridrisk(arguments + more);
}

Starts starts_of(const json& summary) {
    Starts starts;
    for (const json& task : summary["chosen"]) {
        starts[task["task"]] = task["start"];
    }
    return starts;
}

std::string reasons_of(const json& summary) {
    std::string reasons;
    for (const json& task : summary["left_out"]) {
        reasons += task["task"].get<std::string>() + ":" + task["reason"].get<std::string>() + " ";
    }
    return reasons;
}

/// Three parallel lines of 60 MW carry power at 10 $/MWh to a load of 100 MW in period 1 and 50 MW in periods
/// 2 and 3, of two hours each. A unit at the load gives 40 MW at 50 $/MWh. Line 4 alone feeds 1 MW more, of
/// the same profile. Only the lines 1 to 3 fail, each with probability 1/2.
void write_corridor(const Sandbox& sandbox) {
    sandbox.write("grid.m", R"(function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 99 0 0 0 1 1 0 230 1 1.1 0.9; 3 1 1 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 500 0; 2 0 0 0 0 1 100 1 40 0];
mpc.branch = [1 2 0 0.1 0 60 0 0 0 0 1 -360 360; 1 2 0 0.1 0 60 0 0 0 0 1 -360 360
              1 2 0 0.1 0 60 0 0 0 0 1 -360 360; 2 3 0 0.1 0 0 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0];
)");
    sandbox.write("load.csv", "load\n1\n1\n0.5\n0.5\n0.5\n0.5\n");
    sandbox.write("rates.csv", "element,failures_per_year,repair_hours\nbranch:1,1,8760\nbranch:2,1,"
                               "8760\nbranch:3,1,8760\nbranch:4,0,1\n");
    sandbox.write("assets.csv",
                  "asset,kind,element,in_service\nA,line,branch:1,2000-01-01\nB,line,branch:2,2000-01-01\n"
                  "C,line,branch:3,2000-01-01\nD,line,branch:4,2000-01-01\n");
    sandbox.write("tasks.csv",
                  "task,asset,category,duration_periods,labour_hours,cost,restoration_cost\n"
                  "a,A,renew,1,1,1,3e4\nb,B,renew,1,1,1,2e4\nc,C,renew,1,1,1,1e4\nd,D,renew,1,1,1,1e4\n");
    sandbox.write("s.toml", R"(network.file = 'grid.m'
profiles.file = 'load.csv'
reliability.file = 'rates.csv'
contingencies.generators = 'none'
[health]
assets = 'assets.csv'
date = 2020-01-01
sets_outage_rates = false
modes.wear = {model = 'weibull', shape = 2, scale_years = 20}
tasks.renew.modes = ['wear']
[maintenance]
tasks = 'tasks.csv'
period_hours = 2
max_outage_risk = 5000
category.renew.budget = 10
)");
}

} // namespace

TEST_CASE("schedule gives the best plan of its tables, and explains the rest", "[schedule_command]") {
    const Sandbox sandbox;
    write_tables(sandbox);
    const json summary = json_of(schedule(sandbox));
    CHECK(summary["objective"] == 1050);
    CHECK(summary["bound"].get<double>() == Approx(1050));
    CHECK(reasons_of(summary) == "d:budget lesser:other_task risky:risk_cap useless:no_gain ");
    CHECK(summary["quarters"][0]["labour_hours"] == 180);
    const ResultReader result(sandbox.path("s-schedule.h5"));
    CHECK(result.dataset("/schedule/task").texts() == Words{"a", "b", "c"});
    CHECK(result.dataset("/schedule/start").numbers() == std::vector<double>{1, 2, 3});
    CHECK_THAT(sandbox.gridrisk({"export", "s-schedule.h5"}).out,
               Catch::StartsWith("task,start,") && Contains("\nb,2,"));
    CHECK_THAT(sandbox.gridrisk({"schedule", "s.toml", "--force"}).out, Contains("3 of 7 tasks chosen"));
    CHECK(json_of(schedule(sandbox, {"budget_factor=0"}))["tasks"] == 0);
    CHECK(sandbox.gridrisk({"export", "s-schedule.h5", "start"}).out == "task,start\n");
    CHECK(sandbox.gridrisk({"check", "s.toml"}).status == 0);
}

TEST_CASE("schedule obeys the user's own rules", "[schedule_command]") {
    const Sandbox sandbox;
    write_tables(sandbox);
    sandbox.write("blocked.csv", "asset,first_period,last_period\nA,1,1\n");
    CHECK(starts_of(json_of(schedule(sandbox, {"blocked=blocked.csv"}))) ==
          Starts{{"b", 1}, {"a", 2}, {"c", 3}});
    CHECK(starts_of(json_of(schedule(sandbox, {"forced=['d']"}))) == Starts{{"a", 1}, {"b", 2}, {"d", 3}});
    sandbox.write("limits.csv", "first_period,last_period,category,labour_hours\n2,2,line,0\n");
    CHECK(starts_of(json_of(schedule(sandbox, {"limits=limits.csv"}))) ==
          Starts{{"a", 1}, {"b", 3}, {"c", 4}});

    sandbox.write("windows.csv", "task,first_period,last_period\nc,3,4\nd,1,1\n");
    sandbox.write("apart.csv", "first,second\nA,b\n");
    const json for_operator =
        json_of(schedule(sandbox, {"problem=operator", "windows=windows.csv", "apart=apart.csv"}));
    CHECK(starts_of(for_operator) == Starts{{"a", 1}, {"b", 2}, {"c", 3}});
    CHECK_THAT(reasons_of(for_operator), Contains("d:window"));
    CHECK(json_of(schedule(sandbox, {"problem=operator"}))["objective"] == 800 + 400 + 200 + 80);
}

TEST_CASE("schedule plans the rest of a year", "[schedule_command]") {
    const Sandbox sandbox;
    write_tables(sandbox);
    // d keeps the crew through period 2, and leaves money for one more task.
    sandbox.write("done.csv", "task,start,cost\nd,1,150\n");
    const Words rolling{"first_period=2", "done=done.csv"};
    const json summary = json_of(schedule(sandbox, rolling));
    CHECK(starts_of(summary) == Starts{{"a", 3}});
    CHECK_THAT(reasons_of(summary), Contains("d:under_way"));
    CHECK(starts_of(json_of(schedule(sandbox, rolling + Words{"category.line.spent=100"}))) ==
          Starts{{"a", 3}, {"b", 4}});
    sandbox.write("done.csv", "task\nlesser\n");
    CHECK(starts_of(json_of(schedule(sandbox, rolling))) == Starts{{"b", 2}, {"c", 3}});
}

TEST_CASE("schedule names the tasks that it refuses", "[schedule_command]") {
    const Sandbox sandbox;
    write_tables(sandbox);
    CHECK_THAT(refusal(schedule(sandbox, {"forced=['a','b','c','d']"})),
               Contains(R"("a", "b", "c" and "d" cost $400)"));
    CHECK_THAT(refusal(schedule(sandbox, {"forced=['a','lesser']"})), Contains(R"("a" and "lesser")"));
    CHECK_THAT(refusal(schedule(sandbox, {"forced=['risky']"})),
               Contains("\"risky\"") && Contains("$99 of risk"));
    sandbox.write("windows.csv", "task,first_period,last_period\na,2,2\nd,1,3\n");
    CHECK_THAT(refusal(schedule(sandbox, {"forced=['a','b','d']", "windows=windows.csv"})),
               Catch::EndsWith(R"(: "a" and "d")"));
    sandbox.write("windows.csv", "tsak,first_period,last_period\na,2,2\n");
    CHECK_THAT(refusal(schedule(sandbox, {"blocked=windows.csv"})), Contains("\"tsak\""));
    sandbox.write(
        "tasks.csv",
        "task,asset,category,duration_periods,labour_hours,cost\na,A,lines,1,1,1\nb,B,tree,1,1,1\n");
    CHECK_THAT(refusal(schedule(sandbox)),
               Contains(R"(tasks.csv:2: task "a" has the category "lines")") && Contains(R"("b" ("tree"))"));

    write_corridor(sandbox);
    CHECK_THAT(refusal(schedule(sandbox, {"forced=['d']"})), Contains("\"d\"") && Contains("insecure"));
    sandbox.write("tasks.csv", "task,asset,category,duration_periods,labour_hours,cost\nz,Z,renew,1,1,1\n");
    CHECK_THAT(refusal(schedule(sandbox)), Contains(R"(task "z" has the asset "Z")"));
}

TEST_CASE("schedule writes its program, and takes a solution back", "[schedule_command]") {
    const Sandbox sandbox;
    write_tables(sandbox);
    CHECK(json_of(schedule(sandbox, {}, {"--write-mps", "s.mps"}))["columns"] == 4 * 4 + 3);
    CHECK_THAT(sandbox.read("s.mps"), Contains(" x2_period_2_a objective -400\n"));
    sandbox.write("s.sol", "x2_period_2_a 1\nx9_period_1_b 1\n");
    const json summary = json_of(schedule(sandbox, {}, {"--read-solution", "s.sol"}));
    CHECK(summary["objective"] == 800);
    CHECK(summary["bound"].get<double>() >= 1050 - 1e-9);
    sandbox.write("s.sol", "x1_period_1_a 1\nx9_period_1_b 1\n");
    CHECK_THAT(refusal(schedule(sandbox, {}, {"--read-solution", "s.sol"})),
               Contains("crew_period_1_line is 120"));
}

// With one line out in period 1, the loss of either other one moves 40 MW to the dear unit: 2 hours x 2 lines
// x 1/2 x 1600 = 3200. In the later periods one line is enough, so each outage alone adds nothing. But with
// two out, the loss of the third leaves 10 MW unserved, and with three out they are unserved for certain.
TEST_CASE("the hourly engine prices each outage, and checks the plan as a whole", "[schedule_command]") {
    const Sandbox sandbox;
    write_corridor(sandbox);
    const json summary = json_of(schedule(sandbox));
    CHECK(starts_of(summary) == Starts{{"a", 3}, {"b", 2}, {"c", 1}});
    CHECK(reasons_of(summary) == "d:infeasible ");
    CHECK(summary["check_passed"] == true);
    CHECK(summary["offences"][0]["period"] == 3);
    CHECK(summary["periods"][0]["checked_outage_risk"].get<double>() == Approx(3200));
    const std::vector<double> risks =
        ResultReader(sandbox.path("s-schedule.h5")).dataset("/schedule/benefits/outage_risk").numbers();
    CHECK_THAT(std::vector(risks.begin(), risks.begin() + 3),
               Catch::Approx<double>({3200, 0, 0}).margin(1e-3));

    CHECK(starts_of(json_of(schedule(sandbox, {"max_outage_risk=3000"}))) == Starts{{"a", 3}, {"b", 2}});
    sandbox.write("s.sol", "x3_period_3_a 1\nx6_period_3_b 1\n");
    CHECK(json_of(schedule(sandbox, {}, {"--read-solution", "s.sol"}), 1)["check_passed"] == false);
}

// Line 4's failure loses 1 MW x the profile at 10,000 - 10 $/MWh. At age 20 of a scale of 20, a year of 52
// weeks (y = 364 / 365.25) has the hazard H = (40 y + y^2) / 400, and y^2 / 400 after renewal. The times to
// failure are 20 e (sqrt(pi) / 2) erfc(1) = 7.57872 and 20 sqrt(pi) / 2 = 17.72454 years.
TEST_CASE("a task's worth follows from its asset's health and risk", "[schedule_command]") {
    const Sandbox sandbox;
    write_corridor(sandbox);
    sandbox.write("tasks.csv",
                  "task,asset,category,duration_periods,labour_hours,cost,restoration_cost,outage\n"
                  "d,D,renew,1,1,1,1e4,none\n");
    sandbox.write("rates.csv", "element,failures_per_year,repair_hours\nbranch:4,1,876\n");
    json_of(schedule(sandbox, {"discount_rate=0.1"}, {"--set", "health.sets_outage_rates=true"}));
    const ResultReader result(sandbox.path("s-schedule.h5"));

    const double years = 364 / 365.25;
    const double hazard = (40 * years + years * years) / 400;
    const double share = 1 - std::expm1(-years * years / 400) / std::expm1(-hazard);
    const double hours_out = 876 * hazard / years;
    CHECK(result.dataset("/schedule/benefits/from_failures").numbers()[0] ==
          Approx(share * hours_out / (8760 + hours_out) * 4 * 0.5 * 9990).epsilon(2e-3));
    CHECK(result.dataset("/schedule/benefits/from_life").numbers()[0] ==
          Approx(1e4 * (std::pow(1.1, -7.57872) - std::pow(1.1, -17.72454))).epsilon(1e-4));
}

TEST_CASE("a schedule is the same on two ranks, from its own benefits, and in a sweep",
          "[schedule_command]") {
    const Sandbox sandbox;
    write_corridor(sandbox);
    const json alone = json_of(schedule(sandbox));
    json_of(sandbox.gridrisk(2, {"schedule", "s.toml", "--json", "-o", "two.h5"}));
    CHECK(repeatable_part(ResultReader(sandbox.path("two.h5"))) ==
          repeatable_part(ResultReader(sandbox.path("s-schedule.h5"))));

    sandbox.write("benefits.csv", sandbox.gridrisk({"export", "two.h5", "benefits"}).out);
    CHECK(starts_of(json_of(schedule(sandbox, {"benefits=benefits.csv"}))) ==
          Starts{{"a", 3}, {"b", 3}, {"c", 3}});

    const json swept = json_of(sandbox.gridrisk(
        {"sweep", "s.toml", "--json", "--set", "sweep.command=schedule", "--vary",
         "maintenance.discount_rate=0.07,0", "--vary", "maintenance.category.renew.budget=10,1"}));
    // Three points take both batches of the pricing from the first.
    CHECK(swept["work"]["stages_shared"] == 3 * 2);
    const ResultReader sweep(sandbox.path("s-sweep.h5"));
    CHECK(sweep.dataset("/sweep/outcomes/objective").numbers()[0] == alone["objective"].get<double>());
    CHECK(sweep.dataset("/sweep/outcomes/tasks").numbers() == std::vector<double>{3, 1, 0, 0});
}

TEST_CASE("the public selection is solved better than by HiGHS in two minutes", "[schedule_command]") {
    const auto folder = public_data_or_skip();
    if (!folder) {
        return;
    }
    constexpr double by_highs = 1147272;
    const Sandbox sandbox;
    const Words command{"schedule", (*folder / "studies/selection/study.toml").string(),
                        "--json",   "--force",
                        "--set",    "maintenance.reallocation_steps=0"};
    const json by_paper = json_of(sandbox.gridrisk(command + Words{"--set", "maintenance.method=rlp_dph"}));
    CHECK(by_paper["lp_bound"].get<double>() == Approx(1183729).margin(1).epsilon(0));
    CHECK(by_paper["objective"].get<double>() > 0.95 * by_highs);
    CHECK(json_of(sandbox.gridrisk(command + Words{"--set", "maintenance.rounds=1"}))["objective"]
              .get<double>() > by_highs);
}

} // namespace gridrisk::testing
