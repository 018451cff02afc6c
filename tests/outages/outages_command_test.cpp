#include "gridrisk/commands/commands.hpp"
#include "gridrisk/commands/outages/outages_input.hpp"
#include "gridrisk/result/result_writer.hpp"
#include "outages/midterm_reference.hpp"
#include "outages/reference_model.hpp"
#include "outages/six_bus.hpp"
#include "support/result_checks.hpp"

#include <regex>

namespace gridrisk::testing {
namespace {

using Catch::Contains;

constexpr const char* mode_header = "element,mode,shape,scale_years,age_years,task_hours,task_labour_hours,"
                                    "task_material_cost,repair_labour_hours,repair_material_cost\n";

const Words run_six{"outages", "six.toml", "--json", "--quiet", "--force", "--threads", "1"};

std::vector<double> numbers(const ResultReader& result, const std::string& name) {
    return result.dataset("/outages/" + name).numbers();
}

std::vector<std::string> texts(const ResultReader& result, const std::string& name) {
    return result.dataset("/outages/" + name).texts();
}

/// Four blocks of three hours, and modes that wear out within them.
void write_short_study(const Sandbox& sandbox) {
    write_six_bus(
        sandbox, {0.6, 0.8, 0.7, 0.85, 0.9, 0.75, 0.5, 0.65, 0.6, 0.8, 0.86, 0.7},
        "modes = 'modes.csv'\nblock_hours = 3\nlabour_hours = 45\nleast_scenario_probability = 1e-9\n"
        "[commitment]\nmethod = 'milp'\ngap = 0\nnodes = 10000\n[reliability]\nline_failures_per_year = "
        "100\n");
    sandbox.write("modes.csv", std::string(mode_header) + "branch:4,a,3,0.002,0.001,1,10,500,30,20000\n"
                                                          "branch:4,b,2,0.003,0.002,2,20,900,40,30000\n"
                                                          "branch:6,a,3,0.002,0.0015,2,15,700,30,25000\n");
}

/// What the checker finds wrong in one block of a result, from the result's own tables.
Words faults_in_block(const ResultReader& result, const Study& study, std::size_t place, int block_hours) {
    const int first = static_cast<int>(numbers(result, "short_term/block")[place] - 1) * block_hours;
    ReferenceBlock block{study.system, {first, block_hours}, outages_of(study.contingencies)};
    const std::vector<std::string> exempt = texts(result, "exempt/contingency");
    REQUIRE(std::set(exempt.begin(), exempt.end()) == std::set<std::string>{"branch:9"});
    const std::size_t units = study.system.network.generators.size();
    const std::vector<double> on = numbers(result, "on");
    const std::vector<double> output = numbers(result, "output_mw");
    UnitsOn by_unit(units);
    std::vector<std::vector<double>> by_hour(block_hours);
    for (int hour = 0; hour < block_hours; ++hour) {
        block.exempt.insert({hour, 8});
        for (std::size_t unit = 0; unit < units; ++unit) {
            by_unit[unit].push_back(on[(place * block_hours + hour) * units + unit] > 0.5 ? 1 : 0);
            by_hour[hour].push_back(output[(place * block_hours + hour) * units + unit]);
        }
    }
    OutByHour out(block_hours);
    for (std::size_t task = 0; const std::string& element : texts(result, "tasks/element")) {
        const auto last = static_cast<int>(numbers(result, "tasks/last")[task]);
        for (auto hour = static_cast<int>(numbers(result, "tasks/first")[task++]) - 1; hour < last; ++hour) {
            if (hour >= first && hour < first + block_hours) {
                out[hour - first].insert(find_contingency(study, element).outage.branches.front());
            }
        }
    }
    return block.faults(by_unit, by_hour, out);
}

} // namespace

TEST_CASE("on six buses, scenario costs and the midterm plan equal enumeration", "[outages]") {
    const Sandbox sandbox;
    write_short_study(sandbox);
    const Words overrides{"contingencies.branches=[3]", "outages.short_term=false"};
    const auto json =
        json_of(sandbox.gridrisk(run_six + Words{"--set", overrides[0], "--set", overrides[1]}));

    Study study = load_study(sandbox.path("six.toml"), overrides);
    MidtermReference reference{outages::read_outage_study(study, {}).midterm->data, {}};
    const auto cost = [&](int block, const std::set<BranchIndex>& out) {
        return ReferenceBlock{study.system, {3 * block, 3}, {}}.least_cost(OutByHour(3, out));
    };
    const std::array assets{BranchIndex{3}, BranchIndex{5}};
    const std::array other_asset_out{3 * reference.rate(2, 0.0015, 0),
                                     3 * (reference.rate(0, 0.001, 0) + reference.rate(1, 0.002, 0))};
    const double line_out = 100 * 3 / 8760.0;
    reference.rise.assign(2, std::vector<double>(4));
    for (int block = 0; block < 4; ++block) {
        const double intact = cost(block, {});
        for (int scenario = 0; scenario < 8; ++scenario) {
            const int asset = scenario / 4;
            const bool with_asset = scenario % 2 == 1;
            const bool with_line = scenario % 4 >= 2;
            const std::set out{assets[asset], assets[with_asset ? 1 - asset : asset],
                               with_line ? BranchIndex{2} : assets[asset]};
            reference.rise[asset][block] +=
                (with_asset ? other_asset_out[asset] : 1 - other_asset_out[asset]) *
                (with_line ? line_out : 1 - line_out) * std::max(cost(block, out) - intact, 0.0);
        }
    }
    const std::vector<double> found = numbers(ResultReader(sandbox.path("six-outages.h5")), "outage_cost");
    for (int cell = 0; cell < 8; ++cell) {
        CHECK(found[cell] == Approx(reference.rise[cell % 2][cell / 2]).margin(1e-3));
    }
    CHECK(json["tasks"] >= 2);
    CHECK(json["midterm_gap"] == 0);
    CHECK(json["probability_left_out"] < 1e-9);
    CHECK(json["midterm_cost"] == Approx(reference.least_cost()).epsilon(1e-8));
    reference.data.blocks.assign(4, {100, no_limit, 2});
    CHECK(json["no_maintenance_cost"] == Approx(reference.cost(0)).epsilon(1e-8));
}

TEST_CASE("with nothing to commit, both ways to cost a scenario agree", "[outages]") {
    const Sandbox sandbox;
    write_short_study(sandbox);
    const std::string method = GENERATE("commitment.method=none", "commitment.method=case");
    const Words run = run_six + Words{"--set", method,
                                      "--set", "outages.short_term=false",
                                      "--set", "outages.other_failures=all",
                                      "--set", "outages.least_scenario_probability=1e-3"};
    json_of(sandbox.gridrisk(run + Words{"-o", "a.h5"}));
    json_of(sandbox.gridrisk(run + Words{"-o", "b.h5", "--set", "outages.scenario_method=hourly"}));
    const std::vector<double> committed = numbers(ResultReader(sandbox.path("a.h5")), "scenario_cost");
    CHECK(std::ranges::max(committed) > 1000);
    CHECK_THAT(numbers(ResultReader(sandbox.path("b.h5")), "scenario_cost"),
               Catch::Approx(committed).margin(1e-2));
}

TEST_CASE("the shipped example is secure in every hour, by the independent checker", "[outages]") {
    const Sandbox sandbox;
    const auto json = json_of(sandbox.gridrisk({"outages", shipped("configs/outages.toml"), "--json",
                                                "--quiet", "--set", "outages.scenario_method=hourly", "--set",
                                                "outages.moves_per_day=20", "-o", "year.h5"}));
    CHECK(json["midterm_gap"] == 0);
    CHECK(json["insecure_hours"] == 0);
    CHECK(json["midterm_cost"] < json["fixed_interval_cost"]);
    CHECK(json["midterm_cost"] < json["no_maintenance_cost"]);
    REQUIRE(json["tasks"] >= 5);
    for (const auto& task : json["plan"]) {
        const int hour_of_week = (task["first"].get<int>() - 1) % 168;
        CHECK(hour_of_week / 24 < 5);
        CHECK(hour_of_week % 24 >= 7);
        CHECK(hour_of_week % 24 + (task["hours"] <= 10 ? task["hours"].get<int>() : 1) <= 17);
    }
    const ResultReader result(sandbox.path("year.h5"));
    const Study study = load_study(shipped("configs/outages.toml"));
    for (std::size_t place = 0; place < json["blocks_planned"]; ++place) {
        CHECK_THAT(faults_in_block(result, study, place, 168), Catch::Equals(Words{}));
    }
    CHECK_THAT(sandbox.gridrisk({"export", "year.h5"}).out, Catch::StartsWith("task,block,element,first"));
    for (const char* table :
         {"plans", "short_term", "hours", "price", "exempt", "refused", "scenario_cost"}) {
        CHECK(sandbox.gridrisk({"export", "year.h5", table}).status == 0);
    }
}

TEST_CASE("a block with no secure window is forbidden, and the midterm stage is solved again", "[outages]") {
    const Sandbox sandbox;
    write_six_bus(sandbox, {1, 1, 0.6, 0.6, 1, 1},
                  "modes = 'modes.csv'\ncosts = 'costs.csv'\nblock_hours = 2\n");
    sandbox.write("modes.csv", std::string(mode_header) + "branch:4,worn,2,0.01,0.1,2,1,10000,1,100000\n");
    sandbox.write("costs.csv", "element,block,cost\nbranch:4,1,0\nbranch:4,2,0\nbranch:4,3,0\n");
    CHECK(json_of(sandbox.gridrisk(run_six +
                                   Words{"--set", "outages.short_term=false"}))["plan"][0]["block"] == 1);

    const auto json = json_of(sandbox.gridrisk(run_six));
    CHECK(json["midterm_rounds"] == 2);
    REQUIRE(json["plan"].size() == 1);
    CHECK(json["plan"][0]["first"] == 3);
    REQUIRE(json["refused"].size() == 2);
    CHECK(json["refused"][0]["block"] == 1);
    CHECK(json["refused"][0]["contingency"] == "branch:6");
    CHECK(json["refused"][0]["limit"] == "branch:5");
    CHECK(json["refused"][1]["block"] == 3);
    const std::string text = sandbox.gridrisk({"outages", "six.toml", "--force"}).out;
    CHECK_THAT(text, Contains("after the loss of branch:6, the limit of branch:5 needs 15.0 MW of relief"));
    CHECK_THAT(text, Contains("the loss of branch:9 cuts off 12.0 MW"));
}

TEST_CASE("outage plans are the same on any number of ranks and threads, and in a sweep", "[outages]") {
    const Sandbox sandbox;
    write_short_study(sandbox);
    const Words options{"six.toml",
                        "--quiet",
                        "--json",
                        "--set",
                        "commitment.method=fast",
                        "--set",
                        "outages.least_scenario_probability=0.01"};
    const auto alone =
        json_of(sandbox.gridrisk(Words{"outages"} + options + Words{"--threads", "1", "-o", "one.h5"}));
    json_of(sandbox.gridrisk(2, Words{"outages"} + options + Words{"--threads", "2", "-o", "two.h5"}));
    CHECK(repeatable_part(ResultReader(sandbox.path("one.h5"))) ==
          repeatable_part(ResultReader(sandbox.path("two.h5"))));

    const auto swept = json_of(sandbox.gridrisk(
        Words{"sweep"} + options +
        Words{"--set", "sweep.command=outages", "--vary", "outages.labour_price=50,100", "-o", "sweep.h5"}));
    CHECK(swept["work"]["stages_shared"] == 1); // The second point takes the first one's scenario costs.
    const ResultReader sweep(sandbox.path("sweep.h5"));
    for (const std::string name : {"midterm_cost", "short_term_cost"}) {
        CHECK(sweep.dataset("/sweep/outcomes/" + name).numbers()[1] == alone[name].get<double>());
    }
    CHECK(sweep.dataset("/sweep/outcomes/midterm_cost").numbers()[0] < alone["midterm_cost"].get<double>());
}

TEST_CASE("the short-term stage takes the periods of a schedule", "[outages]") {
    const Sandbox sandbox;
    write_six_bus(sandbox, {0.9, 0.8, 0.5, 0.8, 0.6, 0.6, 0.6, 0.6, 1, 1}, "tasks = 'schedule.h5'\n");
    ResultWriter file(sandbox.path("schedule.h5"), false, "schedule");
    file.write({"/schedule/task", "text"}, Words{"short", "live", "long", "too long"});
    file.write({"/schedule/outage", "text"}, Words{"branch:6", "", "branch:3", "branch:4"});
    file.write({"/schedule/start", "1"}, std::vector{1, 1, 1, 2});
    file.write({"/schedule/duration_periods", "1"}, std::vector{1, 1, 2, 2});
    file.write({"/schedule/outage_hours", "h"}, std::vector{1, 3, 6, 6});
    file.write_single({"/schedule/period_hours", "h"}, std::vector{3});
    file.write_single({"/schedule/first_hour", "1"}, std::vector{2});
    file.commit();

    const auto json = json_of(sandbox.gridrisk(run_six + Words{"--set", "contingencies.branches=[4,5,6]"}));
    const ResultReader result(sandbox.path("six-outages.h5"));
    CHECK(texts(result, "tasks/task") == Words{"long", "short", "long"});
    CHECK(numbers(result, "tasks/first") == std::vector<double>{2, 3, 5});
    CHECK(numbers(result, "tasks/last") == std::vector<double>{4, 3, 7});
    CHECK(texts(result, "refused/task") == Words{"too long"});
    CHECK(json["refused"][0]["block"] == 3);
}

TEST_CASE("another solver can choose the blocks, or the hours of one", "[outages]") {
    const Sandbox sandbox;
    write_short_study(sandbox);
    const Words midterm{"outages",
                        "six.toml",
                        "--quiet",
                        "--json",
                        "--force",
                        "--set",
                        "outages.short_term=false",
                        "--set",
                        "outages.other_failures=none",
                        "--set",
                        "outages.labour_hours=1000"};
    const auto name_of = [&](const std::string& label) {
        const std::string program = sandbox.read("program.mps");
        std::smatch found;
        REQUIRE(std::regex_search(program, found, std::regex("x[0-9]+_" + label + "\\b")));
        return found.str() + " 1\n";
    };
    CHECK(json_of(sandbox.gridrisk(midterm + Words{"--write-mps", "program.mps"}))["integer_columns"] == 12);
    sandbox.write("given.sol", name_of("task_3_2"));
    const auto blocks = json_of(sandbox.gridrisk(midterm + Words{"--read-solution", "given.sol"}));
    REQUIRE(blocks["plan"].size() == 1);
    CHECK(blocks["plan"][0]["task"] == "branch:6 a");
    CHECK(blocks["plan"][0]["block"] == 2);
    CHECK(blocks["midterm_gap"] > 0);

    write_six_bus(sandbox, {0.6, 0.85}, "tasks = 'tasks.csv'\nblock_hours = 2\nshort_term_gap = 1\n");
    sandbox.write("tasks.csv", "task,element,block,hours\noil,branch:4,1,1\n");
    CHECK(json_of(sandbox.gridrisk(run_six))["plan"][0]["first"] == 1);
    json_of(sandbox.gridrisk(run_six + Words{"--write-mps", "program.mps"}));
    std::string solution = name_of("start_1_2");
    for (const char* unit_and_hour : {"2_1", "2_2", "3_1", "3_2", "4_1", "4_2"}) {
        solution += name_of(std::string("on_") + unit_and_hour);
    }
    sandbox.write("given.sol", solution);
    CHECK(json_of(sandbox.gridrisk(run_six + Words{"--read-solution", "given.sol"}))["plan"][0]["first"] ==
          2);
}

TEST_CASE("outages refuses bad input, with its place and cause", "[outages]") {
    const Sandbox sandbox;
    write_short_study(sandbox);
    const auto with = [&](const std::string& assignment) {
        return refusal(sandbox.gridrisk(run_six + Words{"--set", assignment}));
    };
    const auto with_table = [&](const std::string& key, const std::string& text) {
        sandbox.write("bad.csv", text);
        return with("outages." + key + "=bad.csv");
    };
    const std::string header = "element,mode,shape,scale_years,age_years,task_hours\n";
    CHECK_THAT(with_table("modes", header + "generator:1,a,2,5,1,1\n"),
               Contains("bad.csv:2") && Contains("one branch"));
    CHECK_THAT(with_table("modes", header + "branch:4,a,2,5,1,4\n"),
               Contains("bad.csv:2") && Contains("from 1 to 3"));
    CHECK_THAT(with_table("modes", header + "branch:4,a,2,5,1,1\nbranch:4,a,3,5,1,1\n"),
               Contains("bad.csv:3") && Contains("line 2"));
    CHECK_THAT(with_table("modes", header + "branch:4,a,90,0.01,900,1\n"),
               Contains("bad.csv:2") && Contains("lead time"));
    CHECK_THAT(with_table("costs", "element,block,cost\nbranch:4,1,5\n"),
               Contains("branch:4 has no cost in block 2"));
    CHECK_THAT(with_table("resources", "block,most_tasks\n5,1\n"),
               Contains("bad.csv:2") && Contains("from 1 to 4"));
    CHECK_THAT(with_table("tasks", "task,element,block,hours\na,generator:2,1,1\n"),
               Contains("branches alone"));
    CHECK_THAT(with("outages.blocks=5"), Contains("too few for 5 blocks"));
    CHECK_THAT(with("outages.working_hours=[17,7]"), Contains("no part of a day"));
    CHECK_THAT(refusal(sandbox.gridrisk(run_six + Words{"--set", "outages.labour_hours=0.001", "--set",
                                                        "outages.other_failures=none"})),
               Contains("no plan keeps"));
    write_six_bus(sandbox, {0.5});
    CHECK_THAT(refusal(sandbox.gridrisk(run_six)), Contains("nothing to plan"));
}

} // namespace gridrisk::testing
