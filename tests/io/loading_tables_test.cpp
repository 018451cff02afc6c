#include "gridrisk/commands/loading/transformer_flows.hpp"
#include "gridrisk/commands/loading/wear_tables.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

using Cases = std::initializer_list<std::pair<std::string, std::string>>;

TransformerTable fleet_of(const std::string& text, InputLog& log) {
    return read_transformer_table(text_file("t.csv", text), {}, log);
}

StressTable stresses_of(const std::string& rows) {
    InputLog log;
    StressTable known{{{"paper", {}}}, {{}}};
    const std::string header =
        "stress,life_years,life_cost,activation_kj_per_mol,life_at_c,new_value,end_value\n";
    read_stress_table(text_file("x.csv", header + rows), known, log);
    return known;
}

std::vector<WearAction> actions_of(const std::string& rows) {
    InputLog log;
    return read_action_table(text_file("a.csv", "action,cost,stress,share_removed\n" + rows),
                             stresses_of("oil,10,0\n"), log);
}

std::vector<MeasuredWear> measurements_of(const std::string& rows) {
    InputLog log;
    return read_wear_measurements(text_file("m.csv", "year,quantity,value\n" + rows),
                                  stresses_of("oil,10,0,,,40,20\n"), {}, 3, log);
}

template <class Read>
void check_errors(const Read& read, Cases cases) {
    for (const auto& bad : cases) {
        CHECK_THAT(input_error([&] { read(bad.first); }), Contains(bad.second));
    }
}

} // namespace

TEST_CASE("a transformer takes what its row leaves out from its cooling", "[loading]") {
    InputLog log;
    const TransformerTable fleet = fleet_of(
        "Transformer;Rating (MVA);Cooling;K21;Paper;location\nA;31,5;onan;;;500\nB;400;OFWF;1,5;Upgraded\n",
        log);
    const OilTransformer& first = fleet.transformers[0];
    const OilTransformer& second = fleet.transformers[1];
    CHECK(first.rating_mva == 31.5);
    CHECK(first.design.k21 == 2);
    CHECK(first.design.oil_time_constant_min == 210);
    CHECK(second.design.k21 == 1.5);
    CHECK(second.design.oil_time_constant_min == 90);
    CHECK(second.paper_kind == PaperKind::upgraded);
    CHECK_THAT(as_lines(log.warnings), Contains("not used: \"location\""));
    CHECK_THAT(as_lines(log.assumptions), Contains("For 2 transformers, the rises are typical"));

    check_errors([&](const std::string& rows) { fleet_of("transformer,rating_mva,cooling\n" + rows, log); },
                 {{"", "nothing below the header"},
                  {"A,0,ONAN\n", R"(t.csv:2: column "rating_mva" has "0")"},
                  {"A,1,dry\n", "expected one of \"ONAN\""},
                  {",1,OD\n", "expected a name"},
                  {"A,1,OD\na,1,OD\n", "line 2 has it"}});
}

TEST_CASE("measured flows and the air must cover the fleet and its hours", "[loading]") {
    InputLog log;
    const TransformerTable fleet = fleet_of("transformer,rating_mva,cooling\nB,10,OD\nA,20,OD\n", log);
    const auto flows_of = [&](const std::string& text) {
        return read_measured_flows(text_file("f.csv", text), fleet, {}, log);
    };
    const TransformerFlows flows = flows_of("time,A,B\n2025-01-01 00:00,1,2\n2025-01-01 01:00,-10,4\n");
    CHECK(flows.load_pu(1, 1) == std::vector{0.4, 0.5});
    check_errors(flows_of, {{"A,C\n1,2\n", "t.csv:2: transformer \"B\" is not a column of f.csv"},
                            {"A,B\n1,2\n1,x\n", R"(f.csv:3: column "B" has "x")"}});

    const auto air_of = [&](const std::string& text) {
        return read_ambient_series(text_file("air.csv", text), flows, {}, log);
    };
    CHECK(air_of("time,wind,ambient_c\n2024-01-01 00:00,1,5\n2024-01-01 01:00,1,-3\n") ==
          std::vector{5.0, -3.0});
    CHECK_THAT(as_lines(log.assumptions), Contains("same day and time in another year"));
    check_errors(air_of, {{"air\n5\n", "has 1 row; expected one for each hour up to 2"},
                          {"air\n5\n293\n", "air.csv:3: the air is at 293"},
                          {"north,south\n5,1\n6,1\n", "one named \"ambient_c\""}});
}

TEST_CASE("stresses and actions are read from their tables", "[loading]") {
    const Arrhenius oil = stresses_of("oil,25,0.1,70,90\n").stresses[1].wear_per_year;
    CHECK(oil.at(90) == Approx(0.04));
    CHECK(oil.at(100) == Approx(0.04 * std::exp(70000 / 8.314 * (1.0 / 363 - 1.0 / 373))));
    check_errors(stresses_of, {{"Paper,25,0\n", "a name other than"},
                               {"oil,25,0,70\n", "\"life_at_c\" is empty"},
                               {"oil,25,0,5,90\n", "0, or a number from 10"},
                               {"oil,25,0,,,1,1\n", "another value than new_value"}});

    const std::vector<WearAction> actions = actions_of("new,2,paper,1\ndry,1,oil,0.25\nNew,2,oil,1\n");
    REQUIRE(actions.size() == 2);
    CHECK(actions[0].kept == std::vector{0.0, 0.0});
    CHECK(actions[1].kept == std::vector{1.0, 0.75});
    check_errors(actions_of, {{"a,1,oil,1\na,2,paper,1\n", "the whole action's cost"},
                              {"a,1,oil,1\na,1,oil,1\n", "each stress once"},
                              {"a,1,core,1\n", R"(one of "paper" and "oil")"},
                              {"a,1,oil,90\n", "from 0 to 1"}});
}

TEST_CASE("a slip in an action's name gets a warning", "[loading]") {
    InputLog log;
    read_action_table(
        text_file("a.csv", "action,cost,stress,share_removed\nreplace,2,paper,1\nreplase,2,oil,1\n"),
        stresses_of("oil,10,0\n"), log);
    CHECK_THAT(as_lines(log.warnings),
               Contains(R"(a.csv:3: "replase" was taken as another action than "replace")"));
}

TEST_CASE("measurements become wear", "[loading]") {
    // log10(1.28825) = 1.51 - 0.0035 x 400, and a DP of 400 is 3/8 worn.
    const auto measured = measurements_of("1,DP,400\n2,furan_ppm,1.28825\n3,dp,1200\n3,oil,25\n");
    CHECK(measured[0].wear == Approx(0.375));
    CHECK(measured[1].wear == Approx(0.375));
    CHECK(measured[2].wear == 0);
    CHECK((measured[3].year == 2 && measured[3].stress == 1 && measured[3].wear == 0.75));
    check_errors(measurements_of, {{"2025,dp,400\n", "from 1 to 3 (loading.planning_years)"},
                                   {"1,dp,400\n1,furan_ppm,1\n", "one measurement of \"paper\" in a year"},
                                   {"1,furan_ppm,900\n", "from 0 to 20"},
                                   {"1,oil,4000\n", "on the scale from 40"}});
}
