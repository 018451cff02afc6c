#include "gridrisk/grid/load_shapes.hpp"
#include "gridrisk/io/grid_tables/profile_tables.hpp"
#include "gridrisk/io/matpower/matpower.hpp"
#include "support/input_samples.hpp"
#include "support/series_samples.hpp"

#include <catch2/catch.hpp>
#include <numeric>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;
using Catch::StartsWith;

namespace {

const std::string three_profiles = "a,b,c\n0.5,1,0\n0.25,-1,1\n";

Profiles assign(const std::string& profiles, const std::string& rows, InputLog& log) {
    const Network network = read_matpower(text_file("c.m", sample_case), log).network;
    return assign_profiles(read_profile_table(text_file("p.csv", profiles), log),
                           text_file("a.csv", "kind,id,profile\n" + rows), network, log);
}

} // namespace

TEST_CASE("a profile reads the same with any kind of time column", "[input]") {
    const std::string text = GENERATE(
        as<std::string>{}, "load\n0.5\n1.125\n\n", "load\n0,5\n1,125\n", "Loads\n\nload\n0.5\n1.125\n",
        "# Synthetic\nload\n0.5\n1.125\n", "time,load\n2020-02-29 23:00,0.5\n\n2020-03-01 00:00,1.125\n",
        "Loads, north\nZeit;load\n2020-03-29T01:00+01:00;0,5\n2020-03-29T03:00+02:00;1,125\n",
        "load,Hour,notes\n0.5,24,cold\n1.125,1\n", ",load\n0,0.5\n1,1.125\n",
        "Year,Month,Day,Period,load\n2020,1,31,24,0.5\n2020,2,1,1,1.125\n",
        "date\ttime\tload\n31/01/2020\t11:00 PM\t0.5\n01/02/2020\t12:00 AM\t1.125\n");
    CAPTURE(text);
    InputLog log;
    const Profiles profiles = read_all_columns(text_file("p.csv", text), log);
    CHECK(profiles.hours == 2);
    CHECK(profiles.names == std::vector<std::string>{"load"});
    CHECK(profiles.factors == std::vector{0.5, 1.125});
}

TEST_CASE("no hour of a profile is dropped or doubled quietly", "[input]") {
    const std::string first = "time,a\n2020-01-01 00:00,1\n";
    const auto [text, place, cause] = GENERATE_COPY(table<std::string, std::string, std::string>({
        {first + "2020-01-01 08:00,1\n", "p.csv:3:", "a gap of 7 h"},
        {first + "2020-01-02 01:00,1\n", "p.csv:3:", "a gap of 24 h"},
        {first + "2020-01-01 00:00,2\n", "p.csv:3:", "a repeat of that on line 2"},
        {first + "2019-12-31 01:00,1\n", "p.csv:2:", "a gap of 22 h"},
        {"time,a\nsoon,1\n2020-01-01 01:00,1\n", "p.csv:2:", "expected a time"},
        {first + "Peak,1\n", "p.csv:3:", R"(the time is "Peak")"},
        {first + "2020-01-01 01:00,x\n", "p.csv:3:", R"(column "a" has "x")"},
        {first + ",1\n", "p.csv:3:", "the time is empty"},
        {",date,a\n0,2020-01-01,1\n1,2020-01-02,1\n2,2020-01-03,1\n", "p.csv:4:", "a gap of 24 h"},
        {"hour,a\n1,1\n9,1\n", "p.csv:3:", "a gap of 7 h"},
        {"a\n1\n-\n-\n-\n-\n-\n-\n-\n1\n", "p.csv:3:", "a gap of 7 h from hour 2"},
        {"a\n1\n\n1\n", "p.csv:3:", "the line is blank"},
        {"a\n\n1\n1\n", "p.csv:2:", "the line is blank"},
        {"0.5\n0.6\n", "p.csv:1:", "expected a header"},
        {"1 Jan 00:00,0.5\n1 Jan 01:00,0.6\n", "p.csv:1:", "the header has the time"},
        {"a,b\n1,2,3\n1,2,3\n", "p.csv:2:", "the row has 3 cells"},
        {"a,,b\n1,2,3\n", "p.csv:2:", "a name for the column"},
        {"a,A\n1,2\n", "p.csv:1:", "twice"},
        {"a,b\n", "p.csv:1:", "nothing below the header"},
        {"hour\n1\n", "p.csv:1:", "no profile"},
    }));
    InputLog log;
    const TextFile file = text_file("p.csv", text);
    CHECK_THAT(input_error([&] { read_all_columns(file, log); }), StartsWith(place) && Contains(cause));
}

TEST_CASE("a bus follows its own row, then its zone's, then its area's", "[input]") {
    InputLog log;
    const Profiles profiles = assign(three_profiles, "Bus,1200,C\nzone,2,b\narea,1,a\ngenerator,2,c\n", log);
    CHECK(profiles.of_bus == PerBus<int>{0, 1, 2, Profiles::none});
    CHECK(profiles.of_generator == PerGenerator<int>{Profiles::none, 2, Profiles::none, Profiles::none});
    CHECK(profiles.factor(1, 1) == -1);
    CHECK(log.assumptions.empty());
    CHECK(log.warnings.empty());
}

TEST_CASE("loads without a profile and unlikely factors are pointed out", "[input]") {
    InputLog log;
    assign("a,b\n1,1\n0.85,1.5\n", "bus,7,a\ngenerator,1,b\n", log);
    CHECK_THAT(as_lines(log.assumptions), Contains("2 buses (35.5 MW)"));
    CHECK_THAT(as_lines(log.warnings), Contains(R"(p.csv:3: column "b" has 1.5)"));
    CHECK_THAT(input_error([&] { assign("a\n60\n85\n", "bus,7,a\n", log); }),
               StartsWith(R"(p.csv:3: column "a" has 85, too much for a factor)"));
}

TEST_CASE("a bad assignment is refused with its line", "[input]") {
    const auto [rows, message] = GENERATE(table<std::string, std::string>({
        {"load,7,a", R"(a.csv:2: column "kind" has "load")"},
        {"bus,8,a", R"(a.csv:2: column "id" has "8")"},
        {"bus,7.000,a", R"(a.csv:2: column "id" has "7.000")"},
        {"area,3,a", R"(a.csv:2: column "id" has "3")"},
        {"generator,5,a", R"(a.csv:2: column "id" has "5")"},
        {"bus,7,aa",
         R"(a.csv:2: column "profile" has "aa"; expected a column of factors in p.csv; did you mean "a"?)"},
        {"bus,7,a\nbus,7,b", "a.csv:3: bus 7 has a profile already, on line 2"},
        {"generator,1,b", R"(p.csv:3: column "b" has -1; expected 0 or more)"},
    }));
    InputLog log;
    CHECK_THAT(input_error([&log, &bad = rows] { assign(three_profiles, bad, log); }), StartsWith(message));
}

TEST_CASE("the RTS load shape gives the published loss-of-load expectation", "[input]") {
    // The 32 units of the 1979 system against a peak of 2850 MW: 9.39418 hours a year.
    struct Units {
        int count;
        int size_mw;
        double forced_outage_rate;
    };
    std::vector<double> chance_of_capacity(3406);
    chance_of_capacity[0] = 1;
    for (const Units& units : {Units{5, 12, 0.02},
                               {4, 20, 0.1},
                               {6, 50, 0.01},
                               {4, 76, 0.02},
                               {3, 100, 0.04},
                               {4, 155, 0.04},
                               {3, 197, 0.05},
                               {1, 350, 0.08},
                               {2, 400, 0.12}}) {
        for (int unit = 0; unit < units.count; ++unit) {
            for (int mw = 3405; mw >= 0; --mw) {
                const double without = mw >= units.size_mw ? chance_of_capacity[mw - units.size_mw] : 0;
                chance_of_capacity[mw] = std::lerp(without, chance_of_capacity[mw], units.forced_outage_rate);
            }
        }
    }
    std::vector<double> chance_of_at_most(chance_of_capacity.size());
    std::partial_sum(chance_of_capacity.begin(), chance_of_capacity.end(), chance_of_at_most.begin());

    const Profiles shape = follow_shapes(rts_shapes(), "load", {});
    REQUIRE(shape.hours == 8736);
    double hours_short = 0;
    for (const double factor : shape.factors) {
        hours_short += chance_of_at_most.at(static_cast<std::size_t>(2850 * factor - 1e-9));
    }
    CHECK(hours_short == Approx(9.39418).epsilon(0).margin(1e-5));
}
