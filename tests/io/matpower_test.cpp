#include "gridrisk/io/matlab/matlab_data.hpp"
#include "gridrisk/io/matpower/matpower.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::StartsWith;

namespace {

Network read(const std::string& text) {
    InputLog log;
    return read_matpower(text_file("c.m", text), log).network;
}

} // namespace

TEST_CASE("a MATPOWER case is read row for row", "[input]") {
    const Network network = read(sample_case);
    REQUIRE(network.buses.count() == 4);
    const Bus& bus = network.buses.at(1);
    CHECK(std::tuple(bus.number, bus.load_mw, bus.shunt_mw, bus.area, bus.base_kv, bus.zone) ==
          std::tuple(7, 50, 2, 1, 230, 2));

    const Branch& line = network.branches.at(0);
    CHECK(std::tuple(line.reactance_pu, line.tap, line.rate_a_mw, line.rate_b_mw, line.rate_c_mw) ==
          std::tuple(0.1, 1, 100, 110, 120));
    const Branch& shifter = network.branches.at(2);
    CHECK(std::tuple(position(shifter.from), position(shifter.to), shifter.tap) == std::tuple(1, 2, 1.05));
    CHECK(shifter.shift_rad == Approx(-std::numbers::pi / 6));

    const Generator& unit = network.generators.at(0);
    CHECK(std::tuple(unit.min_mw, unit.max_mw) == std::tuple(20, 200));
    CHECK(unit.cost.polynomial == std::vector<double>{5, 20, 0.01});
    const std::vector<CostPoint>& points = network.generators.at(1).cost.points;
    REQUIRE(points.size() == 2);
    CHECK(std::tuple(points[0].output_mw, points[1].output_mw, points[1].cost_per_hour) ==
          std::tuple(10, 80, 2400));

    const auto state = [](const auto& element) { return std::pair(element.in_service, element.stranded); };
    CHECK(state(line) == std::pair(true, false));
    CHECK(state(network.branches.at(3)) == std::pair(false, false));
    CHECK(state(network.branches.at(4)) == std::pair(false, true));
    CHECK(state(network.generators.at(2)) == std::pair(false, false));
    CHECK(state(network.generators.at(3)) == std::pair(false, true));
}

TEST_CASE("cells are split and worked out as MATLAB does", "[input]") {
    const auto [text, expected] = GENERATE(table<std::string, std::vector<double>>({
        {"[1 -2, 1 - 2, 1-2, 1- 2 +3]", {1, -2, -1, -1, -1, 3}},
        {"[50/4 -50 / 4 12/sqrt(9) 2 *3]", {12.5, -12.5, 4, 6}},
        {"[-2^2 2^-1 2^3^2 (1 -2)*3 1+2*3 8/4/2]", {-4, 0.5, 64, -3, 7, 1}},
        {"[1e2 .5 5. 1E-1 -Inf]", {100, 0.5, 5, 0.1, -HUGE_VAL}},
        {"[1 ... 9\n 2... 9\n 3]", {1, 2, 3}},
        {"[1 % 9 ]\n%{\n9\n %{\n9\n %}\n9\n%}\n2 %{\n3]", {1, 2, 3}},
        {"1 -2; return\ns.x = 9", {-1}},
    }));
    CAPTURE(text);
    CHECK(read_matlab_source(text_file("c.m", "function s = f()\ns.x = " + text + ";\nend"))
              .variables.at(0)
              .numbers == expected);
}

TEST_CASE("names and fuels are kept, and other tables are listed", "[input]") {
    InputLog log;
    const std::string more =
        "mpc.bus_name = {'O''Neil 5%'; \"b;]\"; 'c  '; 'd'};\n"
        "mpc.gen_name = {'g1' 'CT' 'oil'; 'g2' 'ST' 'coal'; 'g3' 'CT' 'oil'; 'g4' 'CT' 'oil'};\n"
        "mpc.branch_name = {'A', 'B', 'C', 'D', 'E'}';\n"
        "mpc.dcline = [30 7 1];\nmpc.storage = [];\nmpc.reserves.req = 5;\n";
    const Network network = read_matpower(text_file("c.m", sample_case + more), log).network;
    CHECK(network.buses.at(0).name == "O'Neil 5%");
    CHECK(network.buses.at(1).name == "b;]");
    CHECK(network.buses.at(2).name == "c");
    CHECK(network.generators.at(1).name == "g2");
    CHECK(network.generators.at(1).fuel == "coal");
    CHECK(network.branches.at(4).name == "E");
    CHECK(as_lines(log.warnings) ==
          "c.m: not modelled, and left out: mpc.dcline (line 32) and mpc.reserves.req (line 34)\n");
    CHECK(read(sample_case + "mpc.genfuel = {'a'; 'wind'; 'c'; 'd'};").generators.at(1).fuel == "wind");
}

TEST_CASE("reactive costs, infinite ratings and the limits of idle units do no harm", "[input]") {
    const std::string reactive = " 2 0 0 1 99 0 0 0 0 0;\n";
    const std::string last = " 2 0 0 1 7 0 0 0 0 0;\n";
    const Network network =
        read(replaced(sample_case, last, last + reactive + reactive + reactive + reactive));
    CHECK(network.generators.at(3).cost.polynomial == std::vector<double>{7});
    CHECK(read(replaced(sample_case, "100 110 120", "Inf 110 120")).branches.at(0).rate_a_mw == 0);
    CHECK(read(replaced(sample_case, "100 110 120", "100 110 Inf")).branches.at(0).rate_c_mw == HUGE_VAL);
    CHECK(read(replaced(sample_case, "0 60 0;", "0 Inf 0;")).generators.at(2).max_mw == 0);
    // The base, and twice the 92.5 MW of loads and shunts.
    CHECK(read(replaced(sample_case, "200 20;", "Inf 20;")).generators.at(0).max_mw == 285);
}

TEST_CASE("a bad value in a case is refused with its line", "[input]") {
    const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
        {"'2'", "'3'", "c.m:2: mpc.version is not"},
        {"mpc = ", "[baseMVA, bus] = ", "c.m: the function returns 2 values"},
        {"= 100;", "= 0;", "c.m:3: mpc.baseMVA is 0"},
        {"mpc.branch", "mpc.lines", "c.m: mpc.branch is missing"},
        {"7 1 50 0", "7 1 NaN 0", "c.m:6: mpc.bus row 2: Pd (column 3) is NaN"},
        {"7 1 50 0", "7 1 50 0/0", "c.m:6: mpc.bus row 2: Qd (column 4) is NaN"},
        {"7 1 50 0", "30 1 50 0", "c.m:6: mpc.bus row 2: bus 30 is already on line 5"},
        {"7 1 50 0", "7.5 1 50 0", "c.m:6: mpc.bus row 2: the bus number (column 1) is 7.5"},
        {"7 1 50 0", "7 5 50 0", "c.m:6: mpc.bus row 2: the bus type (column 2) is 5"},
        {"7 1 50 0", "7 1 50", "c.m:6: mpc.bus row 2: found 12 columns"},
        {"7 1 50 0", "7 1 5 0 0", "c.m:6: mpc.bus row 2: found 14 columns"},
        {"7 1 50 0", "7 1 load(1) 0", "c.m:6: found \"load(1)\""},
        {"7 1 50 0", "7 1 5.0.1 0", R"(c.m:6: found "5.0.1")"},
        {"7 1 50 0", "7 1 " + std::string(99, '('), "c.m:6: found \"((("},
        {"200 20;", "200 201;", "c.m:11: mpc.gen row 1: Pmin (column 10) is 201"},
        {"200 20;", "NaN 20;", "c.m:11: mpc.gen row 1: Pmax (column 9) is NaN"},
        {"200 20;", "Inf Inf;", "c.m:11: mpc.gen row 1: Pmin (column 10) is inf"},
        {"200 20;", "200,5 20;", "c.m:11: the row seems to have decimal commas"},
        {"30 7 0 0.1", "30 8 0 0.1", "c.m:17: mpc.branch row 1: the to bus (column 2) is 8"},
        {"30 7 0 0.1", "30 30 0 0.1", "c.m:17: mpc.branch row 1: the to bus (column 2) is 30"},
        {"110 120", "110 -120", "c.m:17: mpc.branch row 1: rate C (column 8) is -120"},
        {"1.05 -30 1", "-1.05 -30 1", "c.m:19: mpc.branch row 3: the tap ratio (column 9) is -1.05"},
        {"1.05 -30 1", "1.05 -30 2", "c.m:19: mpc.branch row 3: the status (column 11) is 2"},
        {"2 0 0 3 0.01", "3 0 0 3 0.01", "c.m:24: mpc.gencost row 1: the cost model (column 1) is 3"},
        {"2 0 0 3 0.01", "2 0 0 7 0.01", "c.m:24: mpc.gencost row 1: found 10 columns; expected 11"},
        {"10 300 10 300", "10 300 9 300", "c.m:25: mpc.gencost row 2: a point's output (column 7) is 9"},
        {"10 300 10 300", "10 300 10 301", "c.m:25: mpc.gencost row 2: a point's cost (column 8) is 301"},
        {" 2 0 0 1 7 0 0 0 0 0;\n", "", "c.m:23: mpc.gencost has 3 rows; expected 4"},
        {"7 0 0 0 0 0;\n];", "7 0 0 0 0 0;\n", "c.m:23: mpc.gencost is never closed"},
    }));
    const std::string text = replaced(sample_case, from, to);
    CHECK_THAT(input_error([&] { read(text); }), StartsWith(message));
}

TEST_CASE("a statement that cannot be applied is refused, never skipped", "[input]") {
    const auto [statement, message] = GENERATE(table<std::string, std::string>({
        {"mpc.bus(:, PD) = 0;", "c.m:29: found \"PD)\""},
        {"mpc = scale_load(2, mpc);", "c.m:29: found \"scale_load(2,\""},
        {"for k = 1:2, mpc.x = 1; end", "c.m:29: cannot apply \"for k"},
        {"mpc.bus(2, 3) = 0 / 0;", "c.m:6: mpc.bus row 2: Pd (column 3) is NaN"},
        {"mpc = [];", "c.m: mpc.baseMVA is missing"},
        {"mpc.bus_name = {'a'; 'b'};", "c.m:29: mpc.bus_name has 2 rows; expected 4"},
        {"mpc.x = 'a\n", "c.m:29: found the end of the line"},
        {"%{\n", "c.m:29: this block comment is never closed"},
    }));
    const std::string text = sample_case + statement;
    CHECK_THAT(input_error([&] { read(text); }), StartsWith(message));
}
