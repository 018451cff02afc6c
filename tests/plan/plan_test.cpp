#include "support/example_studies.hpp"
#include "support/result_checks.hpp"

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using nlohmann::json;

const Words all_stages{"health", "risk", "loading", "schedule", "outages"};

/// Two weeks of a ring of three buses, whose fourth branch is a transformer, with a study from `init`.
void write_ring(const Sandbox& sandbox) {
    sandbox.write("ring.m", R"(function mpc = ring
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 230 1 1.1 0.9; 3 1 100 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 200 0; 3 0 0 0 0 1 100 1 120 0; 3 0 0 0 0 1 100 1 120 0];
mpc.branch = [1 2 0 0.1 0 45 0 0 0 0 1; 2 3 0 0.1 0 45 0 0 0 0 1; 1 3 0 0.2 0 45 0 0 0 0 1; 3 1 0 0.2 0 45 0 0 1.01 0 1];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 0; 2 0 0 2 40 0];
)");
    sandbox.write("mine.csv",
                  "Equipment;From bus;To bus;Ckt;Year built;Maker\n=Old;1;3;2.0;1965;x\nNorth;2;1;;1970;y\n");
}

void start_study(const Sandbox& sandbox) {
    write_ring(sandbox);
    json_of(sandbox.gridrisk({"init", "ring.m", "--assets", "mine.csv", "-o", ".", "--json"}));
    std::string load = "load\n";
    for (int hour = 0; hour < 336; ++hour) {
        load += hour % 24 < 9 ? "0.4\n" : "1\n";
    }
    sandbox.write("load.csv", load);
}

Words computed_by(const Sandbox& sandbox, const Words& options) {
    Words names;
    const json summary = json_of(sandbox.gridrisk(Words{"plan", "study.toml", "--json"} + options));
    for (const json& stage : summary["stages"]) {
        if (stage["computed"]) {
            names.push_back(stage["stage"]);
        }
    }
    return names;
}

} // namespace

TEST_CASE("a plan holds what its commands give alone, on any ranks", "[plan]") {
    const Sandbox sandbox;
    start_study(sandbox);
    CHECK(computed_by(sandbox, {}) == all_stages);
    json_of(sandbox.gridrisk(2, {"plan", "study.toml", "--json", "-o", "ranks.h5"}));
    const ResultReader plan(sandbox.path("study-plan.h5"));
    CHECK((repeatable_part(plan) == repeatable_part(ResultReader(sandbox.path("ranks.h5")))));
    CHECK(plan.dataset("/outages/tasks/first").rows() > 0);
    CHECK_THAT(plan.dataset("/study/assumptions").texts(),
               Catch::VectorContains(
                   std::string("Failure models, task costs, budgets and crews are examples, not data "
                               "(study.toml, tasks.csv).")));
    for (const std::string& stage : all_stages) {
        const std::string feed = stage == "loading"   ? "loading.flows=study-risk.h5"
                                 : stage == "outages" ? "outages.tasks=study-schedule.h5"
                                                      : "plan.skip=[]";
        json_of(sandbox.gridrisk({stage, "study.toml", "--json", "--set", feed}));
        const ResultReader alone(sandbox.path("study-" + stage + ".h5"));
        INFO(stage);
        CHECK((repeatable_part(plan, "/" + stage) == repeatable_part(alone, "/" + stage)));
    }
}

TEST_CASE("a plan computes again only what a change can reach", "[plan]") {
    const Sandbox sandbox;
    start_study(sandbox);
    REQUIRE(computed_by(sandbox, {}) == all_stages);
    const std::string first = sandbox.read("study-plan.h5");

    sandbox.write("study.toml", sandbox.read("study.toml") + "# A comment.\n");
    CHECK(computed_by(sandbox, {}).empty());
    Words changes{"--set", "maintenance.budget_factor=2"};
    CHECK_THAT(refusal(sandbox.gridrisk(Words{"plan", "study.toml"} + changes)),
               Contains("its schedule is out of date"));
    CHECK((sandbox.read("study-plan.h5") == first));

    changes.emplace_back("--force");
    CHECK(computed_by(sandbox, changes) == Words{"schedule", "outages"});
    sandbox.write("transformers.csv", "transformer,rating_mva,cooling\nbranch:4,30,ONAN\n");
    CHECK(computed_by(sandbox, changes) == Words{"loading"});
    changes = changes + Words{"--set", "dispatch.lost_load_price=9000"};
    CHECK(computed_by(sandbox, changes) == Words{"risk", "loading", "schedule", "outages"});
    changes = changes + Words{"--set", "outages.working_hours=[8,18]"};
    CHECK(computed_by(sandbox, changes) == Words{"outages"});

    CHECK(computed_by(sandbox, changes + Words{"-o", "afresh.h5"}) == all_stages);
    CHECK((repeatable_part(ResultReader(sandbox.path("study-plan.h5"))) ==
           repeatable_part(ResultReader(sandbox.path("afresh.h5")))));
}

TEST_CASE("a sweep of a plan gives the plan's figures", "[plan]") {
    const Sandbox sandbox;
    start_study(sandbox);
    const json alone =
        json_of(sandbox.gridrisk({"plan", "study.toml", "--json", "--set", "maintenance.budget_factor=1"}));
    const json swept =
        json_of(sandbox.gridrisk({"sweep", "study.toml", "--json", "--set", "sweep.command=plan", "--vary",
                                  "maintenance.budget_factor=0.01,1"}));
    CHECK(swept["points"][0]["outcomes"]["tasks"] == 0);
    for (const char* name : {"total_risk", "objective", "cost"}) {
        CHECK(swept["points"][1]["outcomes"][name] == alone[name]);
    }
}

TEST_CASE("a plan that stops keeps its finished stages", "[plan]") {
    const Sandbox sandbox;
    start_study(sandbox);
    computed_by(sandbox, {"-o", "whole.h5"});
    CHECK_THAT(refusal(sandbox.gridrisk({"plan", "study.toml", "--set", "outages.working_hours=[9]"})),
               Contains("outages.working_hours"));
    computed_by(sandbox, {"--resume"});

    int status = 75;
    for (double limit = 0.01; status == 75; limit *= 1.3) {
        status = sandbox
                     .gridrisk({"plan", "study.toml", "-o", "steps.h5", "--resume", "--time-limit",
                                std::to_string(limit)})
                     .status;
    }
    REQUIRE(status == 0);
    for (const char* name : {"study-plan.h5", "steps.h5"}) {
        CHECK((repeatable_part(ResultReader(sandbox.path(name))) ==
               repeatable_part(ResultReader(sandbox.path("whole.h5")))));
    }
}

TEST_CASE("a plan has the stages that its study has data for", "[plan]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const json bare = json_of(sandbox.gridrisk({"plan", "triangle.toml", "--json"}));
    CHECK(bare["stages"].size() == 1);
    CHECK(bare["production_cost"].get<double>() == Approx(10 * (55 + 110 + 88)));

    std::filesystem::remove(sandbox.path("load.csv"));
    start_study(sandbox);
    CHECK(computed_by(sandbox, {"--set", R"(plan.skip=["loading", "schedule"])"}) == Words{"health", "risk"});
    CHECK_THAT(refusal(sandbox.gridrisk({"plan", "study.toml", "--set", R"(plan.skip=["risk"])"})),
               Contains("plan.skip"));
    sandbox.write("tasks.csv", sandbox.read("tasks.csv") + "t,nobody,line overhaul,lines,1,1,1,1,1\n");
    CHECK_THAT(refusal(sandbox.gridrisk({"plan", "study.toml", "-o", "bad.h5"})), Contains("nobody"));
    CHECK_FALSE(std::filesystem::exists(sandbox.path("bad.h5.journal")));
}

TEST_CASE("init matches a user's assets to branches, and replaces nothing", "[plan]") {
    const Sandbox sandbox;
    write_ring(sandbox);
    const Words init{"init", "ring.m", "--assets", "mine.csv"};
    REQUIRE(sandbox.gridrisk(init).status == 0);
    CHECK(sandbox.read("ring-study/assets.csv") == "asset,kind,element,in_service,other_failures_per_year\n"
                                                   "'=Old,transformer,branch:4,1965-01-01,0.02\n"
                                                   "North,line,branch:1,1970-01-01,0.38\n");
    sandbox.write("ring-study/tasks.csv", "mine");
    std::filesystem::remove(sandbox.path("ring-study/study.toml"));
    CHECK_THAT(refusal(sandbox.gridrisk(init)), Contains("exists already"));
    CHECK(sandbox.read("ring-study/tasks.csv") == "mine");
    CHECK_FALSE(std::filesystem::exists(sandbox.path("ring-study/study.toml")));

    const auto refused = [&](const std::string& list) {
        sandbox.write("mine.csv", list);
        return refusal(sandbox.gridrisk(init + Words{"--force"}));
    };
    const std::string header = "asset,from,to,installed\n";
    CHECK_THAT(refused(header + "a,1,2,1970\nb,3,1,1970\n"),
               Contains("mine.csv:3") && Contains("circuits 1 and 2"));
    CHECK_THAT(refused(header + "a,1,9,1970\n"), Contains("mine.csv:2") && Contains("buses 1 and 9"));
    CHECK_THAT(refused(header + "a,1,2,\n"), Contains("mine.csv:2") && Contains("a date or a year"));
    CHECK_THAT(refused(header + "a-1,1,2,1970\nA1,2,3,1970\n"), Contains("line 2"));
    CHECK_THAT(refused("asset,from,to\na,1,2\n"), Contains("in_service"));
}

TEST_CASE("without assets, init's study runs, and plans maintenance once they have dates", "[plan]") {
    const Sandbox sandbox;
    write_ring(sandbox);
    json_of(sandbox.gridrisk({"init", "ring.m", "-o", ".", "--json"}));
    CHECK(computed_by(sandbox, {}) == Words{"risk", "loading"});

    const std::string study = sandbox.read("study.toml");
    const std::size_t rest = study.find("# [health]");
    std::string uncommented = study.substr(0, rest);
    for (const std::string& line : split(study.substr(rest), '\n')) {
        uncommented += line.substr(std::min<std::size_t>(2, line.size())) + "\n";
    }
    sandbox.write("study.toml", uncommented);
    std::string assets = sandbox.read("assets.csv");
    for (std::size_t at = 0; (at = assets.find(",,")) != std::string::npos;) {
        assets.replace(at, 2, ",1980,");
    }
    sandbox.write("assets.csv", assets);
    CHECK(computed_by(sandbox, {"--force"}) == all_stages);
}

} // namespace gridrisk::testing
