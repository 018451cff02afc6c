#include "gridrisk/commands/commands.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "support/example_studies.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <numbers>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

struct SampleGrid : Sandbox {
    SampleGrid() { write("grid.m", sample_case); }

    Study load(const Words& overrides) const { return load_study(path("grid.m"), overrides); }
    std::string error(const Words& overrides) const {
        return input_error([&] { load(overrides); });
    }
    /// The override that gives a key this table.
    std::string with_table(const std::string& key, const std::string& text) const {
        write(key + ".csv", text);
        return key + "=" + path(key + ".csv").string();
    }
};

struct Triangle : Sandbox {
    Triangle() { write_triangle(*this); }

    nlohmann::json risk(const std::string& assignment) const {
        const Finished run =
            gridrisk({"risk", "triangle.toml", "-o", "r.h5", "--force", "--json", "--set", assignment});
        INFO(run.err);
        REQUIRE(run.status == 0);
        return nlohmann::json::parse(run.out);
    }
    double number(const std::string& assignment, const std::string& key) const {
        return risk(assignment).at(key);
    }
    std::string exported(const std::string& table) const { return gridrisk({"export", "r.h5", table}).out; }
};

const std::string units = "element,min_up_hours,min_down_hours,ramp_mw_per_minute,start_cost,cold_start_cost,"
                          "cold_after_hours,fast_start,must_run\n"
                          "generator:1,2.5,2,3,100,250,10,no,yes\n"
                          "generator:2,,,,,,,Yes,\n";

} // namespace

TEST_CASE("keys take booleans, lists of numbers and members of a family", "[input]") {
    const std::vector<StudyKey> keys{{"a.flag", KeyType::boolean, "false", "", ""},
                                     {"a.sizes", KeyType::numbers, "[]", "", "", {0, 9}},
                                     {"fuels.*.factor", KeyType::number, "1", "", "", {0, 9}}};
    Settings given(keys, "");
    given.read_toml(text_file("s.toml", "[a]\nsizes = [1, 2.5]\n[fuels.\"No. 2 oil\"]\nfactor = 3\n"));
    given.set("a.flag=true");
    given.set("fuels.Coal.factor=2");
    Settings again(keys, "");
    again.read_toml(text_file("again.toml", given.to_toml()));
    CHECK(again.boolean("a.flag"));
    CHECK(again.numbers("a.sizes") == std::vector{1.0, 2.5});
    CHECK(again.members("fuels") == Words{"No. 2 oil", "Coal"});
    CHECK(again.number("fuels.No. 2 oil.factor") == 3);
    CHECK(again.number("fuels.Gas.factor") == 1);
    CHECK_THAT(input_error([&] { given.set("a.flag=1"); }), Contains("expected true or false"));
    CHECK_THAT(input_error([&] { given.set("a.sizes=[10]"); }), Contains("from 0 to 9"));
    CHECK_THAT(input_error([&] { given.set("fuels.Coal.factor=10"); }), Contains("fuels.Coal.factor is 10"));
}

TEST_CASE_METHOD(SampleGrid, "a table gives units their data, and keys their reserve", "[input]") {
    const PowerSystem system =
        load({with_table("units.file", units), with_table("profiles.file", "load\n1\n2\n"),
              "reserve.spinning_mw=5", "reserve.spinning_share_of_load=0.1"})
            .system;
    const UnitData first = system.network.generators.at(0).unit.value_or(UnitData{});
    CHECK(std::tuple{first.min_up_hours, first.min_down_hours, first.ramp_down_mw_per_minute, first.must_run,
                     first.fast_start} == std::tuple{3, 2, 3.0, true, false});
    REQUIRE(first.start_costs.size() == 2);
    CHECK(std::tuple{first.start_costs[0].cost, first.start_costs[1].hours_off, first.start_costs[1].cost} ==
          std::tuple{100.0, 10, 250.0});
    const UnitData second = system.network.generators.at(1).unit.value_or(UnitData{});
    CHECK(second.fast_start);
    CHECK(second.ramp_up_mw_per_minute == UnitData::unlimited);
    // 85.5 MW follows the profile, beside a shunt of 2.
    CHECK_THAT(system.reserves.at(0).hourly_mw, Catch::Approx<double>({13.75, 22.3}));
    CHECK(system.reserves.at(0).providers.size() == 2);
}

TEST_CASE_METHOD(SampleGrid, "the rules but fast starts are off until their keys are set", "[input]") {
    const auto all_of = [](const DispatchRules& rules) {
        return std::tuple{rules.rating_after_outage,       rules.redispatch_minutes, rules.fast_starts,
                          rules.islands_supply_themselves, rules.preventive,         rules.severity};
    };
    CHECK(all_of(load({}).system.rules) == all_of({.fast_starts = true}));
    const Study study =
        load({with_table("units.file", units), "commitment.method=case", "rules.rating_after_outage=B",
              "rules.redispatch_minutes=15", "rules.fast_starts=true", "rules.preventive=true",
              "rules.islands_supply_themselves=true", "rules.severity=overload"});
    CHECK(all_of(study.system.rules) == std::tuple{Rating::b, 15.0, true, true, true, Severity::overload});
    CHECK_THAT(as_lines(study.warnings), Contains("rules.fast_starts changes nothing"));
    CHECK_THAT(error({"rules.redispatch_minutes=15"}), Contains("no unit has a ramp rate"));
    CHECK_THAT(error({"rules.fast_starts=true"}), Contains("no unit is a fast-start one"));
    CHECK_THAT(error({"reserve.spinning_mw=1"}), Contains("no generator has unit data"));
}

TEST_CASE_METHOD(SampleGrid, "branches are monitored by list, area or voltage", "[input]") {
    write("grid.m", replaced(replaced(sample_case, "30 2 10 0 0 0 1 1 0 230", "30 2 10 0 0 0 5 1 0 400"),
                             "1200 1 25.5 0 0 0 1", "1200 1 25.5 0 0 0 6"));
    const auto monitored = [&](const Words& overrides) {
        const Study study = load(overrides);
        std::string flags;
        for (int row = 0; row < 3; ++row) {
            flags += study.system.network.branches.at(row).monitored ? 'y' : 'n';
        }
        return flags;
    };
    CHECK(monitored({}) == "yyy");
    CHECK(monitored({"monitored.branches=[2]"}) == "nyn");
    CHECK(monitored({"monitored.areas=[6]"}) == "nny");
    CHECK(monitored({"monitored.min_kv=400"}) == "yyn");
    CHECK(monitored({"monitored.max_kv=230"}) == "nny");
    CHECK_THAT(error({"monitored.areas=[9]"}), Contains("one of the case's area numbers"));
    CHECK_THAT(error({"monitored.areas=[6]", "monitored.min_kv=400"}), Contains("leave no branch"));
    CHECK_THAT(error({"monitored.areas=[6]", "monitored.branches=[1]"}), Contains("not both"));
}

TEST_CASE_METHOD(SampleGrid, "a phase shifter's range is in degrees", "[input]") {
    const Study study =
        load({with_table("phase_shifters.file", "element,min_degrees,max_degrees\nbranch:3,-30,45\n")});
    CHECK(study.system.network.branches.at(2).least_shift_rad == Approx(-std::numbers::pi / 6));
    CHECK(study.system.network.branches.at(2).greatest_shift_rad == Approx(std::numbers::pi / 4));
}

TEST_CASE_METHOD(SampleGrid, "a calendar takes hours, times and dates", "[input]") {
    const std::string profile =
        with_table("profiles.file", "time,load\n2025-03-01T22:00+01:00,1\n2025-03-01T23:00+01:00,1\n"
                                    "2025-03-02T00:00+01:00,1\n2025-03-02T01:00+01:00,1\n");
    const auto [span, first, count, is_cut] = GENERATE(table<std::string, int, int, bool>({
        {"2,3", 1, 2, false},
        {"3,900", 2, 2, true},
        {"2025-03-01 23:00,2025-03-02 00:30", 1, 2, false},
        {"2025-03-01T22:00Z,2025-03-01T22:00Z", 1, 1, false},
        {"2025-03-01,2025-03-01", 0, 2, true},
        {"2025-03-02,4", 2, 2, false},
    }));
    const Study study =
        load({profile, with_table("calendar.file", "element,first,last\nbranch:1+generator:2," + span)});
    const PlannedOutage& planned = study.system.calendar.at(0);
    CAPTURE(span);
    CHECK(std::pair{planned.hours.first, planned.hours.count} == std::pair{first, count});
    CHECK(planned.outage == Outage{{BranchIndex{0}}, {GeneratorIndex{1}}});
    CHECK(Contains("hours outside").match(as_lines(study.warnings)) == is_cut);
}

TEST_CASE_METHOD(SampleGrid, "faults in the tables of the rules are named", "[input]") {
    const std::string interfaces = "interface,element,max_mw\n";
    const std::string calendar = "element,first,last\n";
    const auto [key, text, message] = GENERATE_COPY(table<std::string, std::string, std::string>({
        {"units.file", "element\nbranch:1\n",
         ":2: column \"element\" has \"branch:1\"; expected one generator"},
        {"units.file", "element\ngenerator:1\ngenerator:1\n", "on line 2 too"},
        {"units.file", "element,fast_start\ngenerator:1,maybe\n", "yes or no"},
        {"units.file", "element,start_limit_mw\ngenerator:1,5\n", "at least Pmin, 20 MW"},
        {"units.file", "element,cold_start_cost\ngenerator:1,5\n", "lacks \"cold_after_hours\""},
        {"units.file", "element,ramp_mw_per_minute\ngenerator:1,0\n", "a rate above 0"},
        {"interfaces.file", interfaces + "east,branch:1,\n", "has no limit"},
        {"interfaces.file", interfaces + "east,branch:1,5\nEast,branch:2,6\n", ":3: column \"max_mw\""},
        {"interfaces.file", interfaces + "east,branch:1,-5\n", "from 0 to"},
        {"phase_shifters.file", "element,min_degrees,max_degrees\nbranch:3,-20,20\n", "shift of -30"},
        {"calendar.file", calendar + "branch:1,5,4\n", "the first hour or a later one"},
        {"calendar.file", calendar + "branch:1,0,4\n", "an hour from 1"},
        {"calendar.file", calendar + "branch:1,01/02/2025,4\n", "the year first"},
        {"calendar.file", calendar + "branch:1,2025-01-02,4\n", "have no times"},
        {"calendar.file", calendar + "branch:4,1,4\n", "out of service"},
        {"calendar.file", calendar + "link:1,1,4\n", "models no HVDC link"},
    }));
    CHECK_THAT(error({with_table(key, text)}), Contains(message));
}

TEST_CASE_METHOD(Triangle, "interfaces, calendars and monitoring reach the result", "[program]") {
    // Generator 1 may send 60 MW, and the rest costs 50 $/MWh: 550 + (600 + 2500) + (600 + 1400).
    write("i.csv", "interface,element,weight,min_mw\nexport,branch:1,-1,-60\nexport,branch:3,-1,\n");
    CHECK(number("interfaces.file=i.csv", "production_cost") == Approx(5650));
    CHECK(exported("network/interfaces") == "binding_branch,max_mw,min_mw,name\n-1,inf,-60,export\n");

    write("c.csv", "element,first,last\ngenerator:1,2,2\n");
    CHECK(number("calendar.file=c.csv", "production_cost") == Approx(550 + 5500 + 880));
    CHECK(number("monitored.branches=none", "total_risk") ==
          Approx((49950 + 99900 + 79920 + 40 * 253) / 2.0));
}

TEST_CASE_METHOD(Triangle, "a MATPOWER DC line is left out, fixed or controlled", "[program]") {
    write("triangle.m", read("triangle.m") + "mpc.dcline = [1 3 1 5 5 0 0 1 1 -20 20 0 0 0 0 0 0];\n");
    // It adds to the 80 MW that generator 1 can send once a side of the triangle is out.
    const double others = (49950 + 99900 + 79920 + 40 * 253) / 2.0;
    const nlohmann::json off = risk("links.mode=off");
    CHECK(off.at("total_risk").get<double>() == Approx(others + 3 * 40 * (30 + 8) / 2.0));
    CHECK_THAT(off.at("warnings").dump(), Contains("mpc.dcline"));
    CHECK(number("links.mode=fixed", "total_risk") == Approx(others + 3 * 40 * (25 + 3) / 2.0));
    CHECK(number("links.mode=controlled", "total_risk") == Approx(others + 3 * 40 * 10 / 2.0));
    CHECK_THAT(exported("ranking"), Contains("link:1,\"bus 1 - bus 3, HVDC\""));
    CHECK(exported("network/links") == "element,from_bus,name,to_bus\nlink:1,1,,3\n");
}

TEST_CASE_METHOD(Triangle, "units and wording follow the severity", "[program]") {
    // Only the loss of branch 4 sheds load: 5 + 10 + 8 MWh, with a probability of a half.
    const nlohmann::json summary = risk("rules.severity=load_lost");
    CHECK(summary.at("total_risk").get<double>() == Approx(11.5));
    CHECK(summary.at("risk_units") == "MWh");
    CHECK(exported("severity") == "severity\nload_lost\n");
    const std::string text = gridrisk({"risk", "triangle.toml", "--set", "rules.severity=load_lost"}).out;
    CHECK_THAT(text, Contains("Expected energy lost     11.5000 MWh") && Contains("risk MWh") &&
                         !Contains("risk $"));
}

TEST_CASE_METHOD(Triangle, "export takes the common options", "[program]") {
    risk("links.mode=off");
    const Finished run =
        gridrisk({"export", "r.h5", "base_cost", "--json", "--threads", "2", "--set", "a.b=1"});
    const nlohmann::json table = nlohmann::json::parse(run.out);
    CHECK(table.at("columns").dump() == R"(["hour","base_cost"])");
    CHECK(table.at("rows").size() == 3);
    CHECK(table.at("rows").at(1).at(1).get<double>() == Approx(1100));
    CHECK_THAT(run.err, Contains("--set changes nothing"));
}

TEST_CASE_METHOD(Triangle, "check writes its report to a file, but over no input", "[program]") {
    const Finished written =
        gridrisk({"check", "triangle.toml", "-o", "report.txt", "--quiet", "--threads", "2"});
    CHECK(written.out.empty());
    CHECK_THAT(read("report.txt"), Contains("triangle is valid") && Contains("Assumptions"));
    CHECK(gridrisk({"check", "triangle.toml", "-o", "report.txt"}).status == 2);
    const Finished json = gridrisk({"check", "triangle.toml", "-o", "report.txt", "--force", "--json"});
    CHECK(nlohmann::json::parse(read("report.txt")).at("buses") == 4);
    CHECK(json.out == read("report.txt"));
    CHECK_THAT(gridrisk({"check", "triangle.toml", "-o", "triangle.m", "--force"}).err,
               Contains("is an input"));
}

TEST_CASE_METHOD(SampleGrid, "a missing last value in a single column shows", "[input]") {
    std::string day = "load\n";
    for (int hour = 0; hour < 23; ++hour) {
        day += "1\n";
    }
    const auto warnings = [&](const std::string& text) {
        return as_lines(load({with_table("profiles.file", text)}).warnings);
    };
    CHECK_THAT(error({with_table("profiles.file", day + GENERATE("\n", "\"\"\n", "\r\n"))}),
               Contains(":25: the line is blank"));
    CHECK_THAT(warnings(day), Contains("one short of whole days"));
    CHECK_THAT(warnings("load\n1\n\n"), Contains("blank lines at the end"));
    CHECK_THAT(warnings(day + "1\n\n"), !Contains("profiles.file"));
}
