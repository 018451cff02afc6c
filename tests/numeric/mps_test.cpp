#include "gridrisk/engine/solution_file.hpp"
#include "support/result_checks.hpp"

#include <catch2/catch.hpp>

#include <sstream>

namespace gridrisk::testing {
namespace {

using Catch::Contains;

constexpr double infinity = LinearProgram::infinity;

/// Minimise 7 - 3a - 2b + y, with a + 2b <= 4 and 0.5 <= y - a <= 9. With a = b = 1, y is 1.5: 3.5.
LabelledProgram small_program() {
    LabelledProgram labelled{"a test", {}, {{0, "pump #1"}}, {{0, "crew"}}};
    LinearProgram& program = labelled.program.relaxation;
    program.constant = 7;
    program.columns = {{0, 1, -3}, {0, infinity, -2}, {-infinity, infinity, 1}};
    program.rows = {{-infinity, 4}, {0.5, 9}};
    program.entries = {{1, 2, 1}, {0, 1, 1.5}, {0, 0, 1}, {1, 0, -1}, {0, 1, 0.5}};
    labelled.program.integer_columns = {0, 1};
    return labelled;
}

MipSolution read(const std::string& text) {
    return read_solution_file({"a.sol", text, ""}, small_program());
}

} // namespace

TEST_CASE("a program is written as free MPS", "[mps]") {
    std::ostringstream out;
    write_mps(out, small_program());
    CHECK(out.str() == R"(NAME a_test FREE
ROWS
 N objective
 L r1_crew
 L r2
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x1_pump__1 objective -3
 x1_pump__1 r1_crew 1
 x1_pump__1 r2 -1
 x2 objective -2
 x2 r1_crew 2
 MARKER 'MARKER' 'INTEND'
 x3 objective 1
 x3 r2 1
RHS
 side objective -7
 side r1_crew 4
 side r2 9
RANGES
 range r2 8.5
BOUNDS
 UP bound x1_pump__1 1
 PL bound x2
 FR bound x3
ENDATA
)");
}

TEST_CASE("a solution is read in each solver's form", "[mps]") {
    const std::string text = GENERATE(
        "Optimal - objective value 3.5\n      0 x1_pump__1   1   -2\n      1 x2   1   -2\n** 2 x3 1.4999 0\n",
        "# Objective value = 3.5\nx1_pump__1 0.9999999\nx2 1\nx3 1.5",
        "solution status: optimal\nobjective value: 3.5\nx1_pump__1   1 \t(obj:-3)\nx2   1 \t(obj:-2)\n",
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 3.5\n# Columns 3\n"
        "x1_pump__1 1\nx2 1\nx3 1.5\n# Rows 2\nr1_crew 3\nr2 0.5\n\n# Dual solution values\nx2 -2\n",
        "<?xml version = \"1.0\"?>\n<CPLEXSolution>\n <variables>\n"
        "  <variable name=\"x1_pump__1\" index=\"0\" value=\"1\"/>\n"
        "  <variable name=\"x2\" index=\"1\" value=\"1\"/>\n </variables>\n</CPLEXSolution>\n");
    const MipSolution solution = read(text);
    CHECK(solution.objective == Approx(3.5));
    CHECK_THAT(solution.value, Catch::Approx<double>({1, 1, 1.5}));
}

TEST_CASE("a wrong solution is refused with its cause", "[mps]") {
    CHECK_THROWS_WITH(read("x1_pump__1 1\nx2 2\n"), Contains("row r1_crew is 5; expected at most 4"));
    CHECK_THROWS_WITH(read("\nx2 0.5\n"), Contains("a.sol:2: x2 is 0.5; expected a whole number"));
    CHECK_THROWS_WITH(read("x1_pump__1 2\n"), Contains("from 0 to 1"));
    CHECK_THROWS_WITH(read("x1_valve 1\n"), Contains("a.sol:1: the program has no column \"x1_valve\""));
    CHECK_THROWS_WITH(read("x99999999999 1\n"), Contains("has no column"));
    CHECK_THROWS_WITH(read("x2 1\nx2 0\n"), Contains("already has a value on line 1"));
    CHECK_THROWS_WITH(read("x2 one\n"), Contains("expected a number"));
    CHECK_THROWS_WITH(read("Model status\nInfeasible\n"), Contains("holds no solution"));
}

// Wind gives 100 MW for nothing, so the peaker is needed in hour 2 alone, for 700 + 30 x 10 and a start at
// 100. Run in hour 3 as well, it costs 700 more.
TEST_CASE("commit writes its program, and follows a solution of it", "[mps]") {
    const Sandbox sandbox;
    sandbox.write("day.json", R"({"time_periods": 3, "demand": [50, 130, 50], "reserves": [0, 0, 0],
"thermal_generators": {"Peaker": {"must_run": 0, "power_output_minimum": 20, "power_output_maximum": 60,
  "ramp_up_limit": 60, "ramp_down_limit": 60, "ramp_startup_limit": 60, "ramp_shutdown_limit": 60,
  "time_up_minimum": 1, "time_down_minimum": 1, "power_output_t0": 0, "unit_on_t0": 0, "time_up_t0": 0,
  "time_down_t0": 1, "startup": [{"lag": 1, "cost": 100}],
  "piecewise_production": [{"mw": 20, "cost": 700}, {"mw": 60, "cost": 1900}]}},
"renewable_generators": {"Wind": {"power_output_minimum": [0, 0, 0],
  "power_output_maximum": [100, 100, 100]}}})");
    const Words write{"commit", "day.json", "--write-mps", "day.mps", "--json"};
    CHECK(json_of(sandbox.gridrisk(write))["integer_columns"] == 3);
    CHECK(sandbox.files() == Words{"day.json", "day.mps"});
    CHECK_THAT(refusal(sandbox.gridrisk(write)), Contains("day.mps"));
    CHECK_THAT(sandbox.read("day.mps"), Contains(" UP bound x2_on_generator_1_hour_2 1\n"));

    const Words follow{"commit", "day.json", "--read-solution", "day.sol", "--json", "--force"};
    sandbox.write("day.sol", "x2_on_generator_1_hour_2 1\n");
    CHECK(json_of(sandbox.gridrisk(follow))["cost"].get<double>() == Approx(1100));
    sandbox.write("day.sol", "x2_on_generator_1_hour_2 1\nx3_on_generator_1_hour_3 1\n");
    const nlohmann::json summary = json_of(sandbox.gridrisk(follow));
    CHECK(summary["cost"].get<double>() == Approx(1800));
    CHECK(summary["method"] == "file");
}

} // namespace gridrisk::testing
