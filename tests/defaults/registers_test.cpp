#include "gridrisk/result/result_reader.hpp"
#include "support/fault_case.hpp"
#include "support/input_samples.hpp"
#include "support/public_data.hpp"
#include "support/result_checks.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using Json = nlohmann::json;

Json answer_of(const Sandbox& sandbox, const Words& arguments) {
    return json_of(sandbox.gridrisk(arguments + Words{"--json", "--force"}));
}

std::string refusal_of(const Sandbox& sandbox, const Words& arguments) {
    const Finished run = sandbox.gridrisk(arguments + Words{"--force"});
    CHECK(run.status == 2);
    return run.err;
}

Words init_with(const std::string& list) {
    return {"init", "net.m", "--assets", list, "-o", "s"};
}

const Words risk{"risk", "study.toml", "--hours", "1:1"};

std::vector<double> branch_probabilities(const Sandbox& sandbox) {
    answer_of(sandbox, risk);
    return ResultReader(sandbox.path("study-risk.h5")).dataset("/risk/probability").numbers(0, 4);
}

} // namespace

TEST_CASE("init uses a register's status, class and cost", "[defaults]") {
    const FaultCase folder("assets/register-as-kept");
    CHECK_THAT(answer_of(folder, init_with("classes.csv"))["warnings"].dump(), Contains("T1 old"));
    CHECK(folder.read("s/assets.csv") == "asset,kind,element,in_service,other_failures_per_year\n"
                                         "T1,transformer,branch:3,2020-01-01,0.02\n"
                                         "CB 12,breaker,branch:4,1960-01-01,0.02\n");
    CHECK_THAT(folder.read("s/tasks.csv"),
               Contains("transformer overhaul,transformers,1,160,20000,3000000,") &&
                   Contains("breaker overhaul,breakers,1,40,4000,150000,") && !Contains("T1 old"));
    CHECK(answer_of(folder, {"health", "s/study.toml"})["assets"].size() == 2);
}

TEST_CASE("init reads a register's own headers", "[defaults]") {
    const FaultCase folder("assets/register-as-kept");
    answer_of(folder, init_with("headers.csv"));
    CHECK_THAT(folder.read("s/assets.csv"), Contains("Line A,line,branch:1,1970-01-01,"));

    folder.write("kept.csv",
                 "Equipment ID,Type,From,To,Circuit,Install Date,Date Retired,Replacement Cost (k$),Notes\n"
                 "T1,XFMR,2,3,1,25569,2019-05-01,900,scrapped\n"
                 "T1,XFMR,2,3,1,43586,,\"1,200\",?\n"
                 "R4,Relay,,,,,,,\n");
    CHECK_THAT(answer_of(folder, init_with("kept.csv"))["warnings"].dump(), Contains("R4"));
    CHECK_THAT(folder.read("s/assets.csv"),
               Catch::EndsWith("year\nT1,transformer,branch:3,2019-05-01,0.02\n"));
    CHECK_THAT(folder.read("s/tasks.csv"), Contains(",1200000,"));
}

TEST_CASE("init lists all the bad rows of a register at once", "[defaults]") {
    CHECK_THAT(refusal_of(FaultCase("assets/register-as-kept"), init_with("several.csv")),
               Contains("several.csv:3") && Contains("several.csv:4") && Contains("several.csv:5"));
}

TEST_CASE("init keeps the outage rates of a case that has its own", "[defaults]") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    const Sandbox sandbox;
    sandbox.write("list.csv", "asset,from,to,year\nA1,101,102,1970\nA2,101,103,1970\n");
    answer_of(sandbox, {"init", (*data / "cases/RTS-GMLC").string(), "--assets", "list.csv", "-o", "s"});
    // Perm OutRate in its branch.csv.
    CHECK_THAT(sandbox.read("s/assets.csv"),
               Contains("branch:1,1970-01-01,0.24\n") && Contains("branch:2,1970-01-01,0.51\n"));
    CHECK_THAT(sandbox.read("s/study.toml"), !Contains("Outage rates are those of a test system"));
}

TEST_CASE("An asset with no element is matched by its buses or its name, or refused", "[defaults]") {
    const FaultCase study("assets/blank-element");
    CHECK_THAT(refusal_of(study, risk), Contains("assets.csv:3") && Contains("\"L2\""));

    const std::string header = "asset,element,from_bus,to_bus,circuit,in_service\nL1,branch:1,,,,1970\n";
    for (const std::string row : {"L2,,3,2,,1970\n", "branch:2,,,,,1970\n"}) {
        study.write("assets.csv", header + row);
        const std::vector<double> probability = branch_probabilities(study);
        CHECK(probability[1] == probability[0]);
    }
    study.write("assets.csv", header + "L2,none,,,,1970\n");
    const std::vector<double> probability = branch_probabilities(study);
    CHECK(probability[1] != probability[0]);
}

TEST_CASE("A study's register is read under its own headers, with its status", "[defaults]") {
    const FaultCase study("assets/blank-element");
    const Words health{"health", "study.toml"};
    study.write("assets.csv",
                "Asset ID,Status,Date Commissioned\nL1,In Service,2007-01-01\nL2,Retired,1950\nL3,Spare,\n");
    const Json assets = answer_of(study, health)["assets"];
    REQUIRE(assets.size() == 1);
    CHECK(assets[0]["age_years"].get<double>() == Approx(20));

    study.write("assets.csv", "asset,status,in_service\nL1,Good,1970\nL2,Poor,1970\n");
    CHECK(answer_of(study, health)["assets"].size() == 2);
    study.write("assets.csv", "asset,in_service,Taken for scrap on\nL1,1970,\nL2,1970,2001-05-31\n");
    CHECK_THAT(refusal_of(study, health), Contains("Taken for scrap on") && Contains("retired"));
}

TEST_CASE("A task table is read as a spreadsheet saves it", "[defaults]") {
    const FaultCase study("assets/blank-element");
    study.write("assets.csv", "asset,element,in_service\nLine A,branch:1,1950\nLine B,branch:2,1960\n");
    study.write("study.toml", study.read("study.toml") + R"(tasks.fix.modes = ["age"]
[maintenance]
tasks = "tasks.csv"
periods = 2
category.trees.budget = 9000
)");
    const Words schedule{"schedule", "study.toml"};
    study.write("tasks.csv",
                "task,asset,action,category,duration_periods,labour_hours,cost,restoration_cost\n"
                "a,Line A,fix,trees,1,40,5000,900000\nb,Line B,fix,trees,1,40,3000,200000\n");
    const Json clean = answer_of(study, schedule);
    REQUIRE(clean["chosen"].size() == 2);

    const std::string header =
        "Task,Asset ID,Action,Category,Duration Periods,Labor Hours,Cost,Replacement Cost\n";
    study.write("tasks.csv", header + "a,LINE A,Fix,TREES,1,40,\"$5,000\",\"$900,000\"\n"
                                      "b,line-b,FIX,Trees,1,40,\"$3,000\",\"$200,000\"\n"
                                      "Total,,,,,80,\"$8,000\",\n");
    CHECK(answer_of(study, schedule)["objective"] == clean["objective"]);

    study.write("tasks.csv", header + "a,Line A,fix,trees,1,40,-999,\nb,Line B,fix,trees,0,40,3000,\n");
    CHECK_THAT(refusal_of(study, schedule), Contains("tasks.csv:2") && Contains("tasks.csv:3"));
}

} // namespace gridrisk::testing
