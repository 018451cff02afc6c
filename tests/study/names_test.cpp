// Elements by their labels and their assets' ids, and hours by their times, wherever they are asked for.

#include "gridrisk/commands/commands.hpp"
#include "gridrisk/commands/stabilize/stabilize_input.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/study/load/study_years.hpp"
#include "support/input_samples.hpp"
#include "support/result_checks.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

namespace gridrisk::testing {
namespace {

using Catch::Contains;

/// Branches 1 and 2 join Mill and Port, 3 joins Port and Quay, and 4 joins Mill and Quay but is out of
/// service. The 72 hours run from 30 June to 2 July 2025.
struct NamedStudy : Sandbox {
    NamedStudy() {
        write("grid.m", R"(function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 50 0 0 0 1 1 0 230 1 1.1 0.9; 3 1 50 0 0 5 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 99 -99 1 100 1 200 0; 2 0 0 99 -99 1 100 1 60 0; 3 0 0 99 -99 1 100 1 60 0];
mpc.branch = [1 2 0 0.1 0 80 0 0 0 0 1 -360 360; 1 2 0 0.1 0 80 0 0 0 0 1 -360 360;
              2 3 0 0.1 0 80 0 0 0 0 1 -360 360; 1 3 0 0.1 0 80 0 0 0 0 0 -360 360];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 0; 2 0 0 2 40 0];
mpc.bus_name = {'Mill'; 'Port'; 'Quay'};
mpc.gen_name = {'Base'; 'Peaker'; 'Heat+Power'};
)");
        write("assets.csv", "asset,element,from_bus,to_bus\nL-17,branch:2,,\nL-18,,Quay,Port\nG9,Peaker,,\n"
                            "Spare,none,,\nOld,branch:4,,\nBoth,branch:1+branch:2,,\n");
        std::string load = "time,load\n";
        for (int hour = 0; hour < 72; ++hour) {
            load += fmt::format("{}T{:02}:00,1\n", Words{"2025-06-30", "2025-07-01", "2025-07-02"}[hour / 24],
                                hour % 24);
        }
        write("load.csv", load);
        write("study.toml", start);
    }

    Study load(const std::string& toml = "") const {
        write("study.toml", start + toml);
        return load_study(path("study.toml"));
    }

    std::string error(const std::string& toml) const {
        return input_error([&] { load(toml); });
    }

    const std::string start =
        "network.file = 'grid.m'\nprofiles.file = 'load.csv'\nhealth.assets = 'assets.csv'\n";
};

std::pair<int, int> from_one(HourRange hours) {
    return {hours.first + 1, hours.end()};
}

TEST_CASE_METHOD(NamedStudy, "an element is found by its row, its label or its asset's id", "[names]") {
    const auto [text, name] = GENERATE(table<std::string, std::string>({
        {"Branch: 3", "branch:3"},
        {"Port - Quay, 230 kV", "branch:3"},
        {"port-quay 230kV", "branch:3"},
        {"Quay - Port", "branch:3"},
        {"Mill - Port, 230 kV circuit 2", "branch:2"},
        {"l 17", "branch:2"},
        {"L-18", "branch:3"},
        {"G9", "generator:2"},
        {"Both", "branch:1+branch:2"},
        {"Heat+Power", "generator:3"},
        {"Peaker + Heat+Power + L-17", "generator:2+generator:3+branch:2"},
        {"branch:1+Base", "branch:1+generator:1"},
    }));
    CHECK(find_contingency(load(), text).name == name);
}

TEST_CASE_METHOD(NamedStudy, "a name that fits no element, or several, is refused in the user's words",
                 "[names]") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"Mill - Port",
         "\"Mill - Port\" names branch:1 (Mill - Port, 230 kV circuit 1) and branch:2 (Mill - Port, "
         "230 kV circuit 2, asset L-17); expected one of these"},
        {"Peakr", "did you mean \"Peaker\"?"},
        {"Spare", "the asset \"Spare\" has no element"},
        {"Old", "branch:4 (Mill - Quay, 230 kV, asset Old) is out of service"},
        {"G9+Peaker", "twice"},
        {"Base+", "\"\" is not an element"},
    }));
    CHECK_THAT(input_error([&, asked = text] { find_contingency(load(), asked); }), Contains(message));
}

TEST_CASE_METHOD(NamedStudy, "an id that is another element's label is ambiguous, unless the kind decides",
                 "[names]") {
    write("assets.csv", "asset,element\nBase,branch:3\nPeaker,Peaker\n");
    CHECK_THAT(input_error([&] { find_contingency(load(), "Base"); }),
               Contains("names generator:1 (Base) and branch:3"));
    CHECK(find_contingency(load(), "Peaker").name == "generator:2");
    CHECK(column(load("[contingencies]\nbranches = ['Base']\ngenerators = ['Base']").contingencies,
                 &Contingency::name) == Words{"branch:3", "generator:1"});
}

TEST_CASE_METHOD(NamedStudy, "a study's keys take names", "[names]") {
    const Study study = load("monitored.branches = ['L-17', 3]\n[contingencies]\nbranches = [1, 'L-18']\n"
                             "generators = ['Peaker']\njoint = ['L-17 + Base']");
    CHECK(column(study.contingencies, &Contingency::name) ==
          Words{"branch:1", "branch:3", "generator:2", "branch:2+generator:1"});
    CHECK(column(study.system.network.branches, &Branch::monitored) == std::vector{false, true, true, false});
    write("again.toml", study.settings->to_toml());
    CHECK(column(load_study(path("again.toml")).contingencies, &Contingency::name) ==
          column(study.contingencies, &Contingency::name));

    CHECK_THAT(
        error("contingencies.branches = ['Peaker']"),
        Contains(":4: contingencies.branches lists \"Peaker\", which is generator:2; expected one branch"));
    CHECK_THAT(error("contingencies.branches = [2, 'L-17']"), Contains("asset L-17) twice"));
}

TEST_CASE_METHOD(NamedStudy, "the register is an input only if a name is looked for in it", "[names]") {
    const auto files = [&](const std::string& toml) {
        return column(load(toml).inputs, &InputChecksum::file);
    };
    CHECK(files("contingencies.branches = [2]") == Words{"study.toml", "grid.m", "load.csv"});
    CHECK(files("contingencies.branches = ['L-17']") ==
          Words{"study.toml", "grid.m", "load.csv", "assets.csv"});
}

TEST_CASE_METHOD(NamedStudy, "a study's tables take names and times", "[names]") {
    write("calendar.csv", "element,first,last\nL-17,2025-07-01,2025-07-01\n");
    write("rates.csv", "element,failures_per_year,repair_hours\n\"Port - Quay, 230 kV\",876,10\n");
    write("interfaces.csv", "interface,element,max_mw\nEast,L-18,70\n");
    write("units.csv", "element,min_up_hours\nG9,3\n");
    write("breakers.csv", "breaker,element,failures_per_year,repair_hours\nCB1,L-17+L-18,0.1,5\n");
    const Study study =
        load("calendar.file = 'calendar.csv'\nreliability.file = 'rates.csv'\nunits.file = 'units.csv'\n"
             "interfaces.file = 'interfaces.csv'\ncontingencies.breakers = 'breakers.csv'");
    const PowerSystem& system = study.system;
    CHECK(system.calendar.at(0).outage == Outage{{BranchIndex{1}}, {}});
    CHECK(from_one(system.calendar.at(0).hours) == std::pair{25, 48});
    CHECK(study.contingencies.at(2).probability == 0.5);
    CHECK(system.network.interfaces.at(0).terms.at(0).branch == BranchIndex{2});
    CHECK(system.network.generators[GeneratorIndex{1}].unit->min_up_hours == 3);
    CHECK(find_contingency(study, "cb1").name == "branch:2+branch:3");
}

TEST_CASE_METHOD(NamedStudy, "hours are given by numbers, times or dates", "[names]") {
    const auto [text, first, last] = GENERATE(table<std::string, int, int>({
        {"3:5", 3, 5},
        {"3..5", 3, 5},
        {"2025-07-01", 25, 48},
        {"2025-07-01..2025-07-02", 25, 72},
        {"2025-07-01:2025-07-02", 25, 72},
        {"2025-07-01T14:00", 39, 39},
        {"2025-07-01T14:00..2025-07-02T06:00", 39, 55},
        {"2025-07-01 14:30 .. 2025-07-01", 39, 48},
        {"7..2025-06-30", 7, 24},
    }));
    CHECK(from_one(parse_hours(text, load())) == std::pair{first, last});
}

TEST_CASE_METHOD(NamedStudy, "hours outside the study are refused with its numbers and its times",
                 "[names]") {
    const Study study = load();
    const std::string text = GENERATE("2025-07-03", "2025-07-02..2025-07-01", "2025-06-29..2025-07-01",
                                      "1/7/2025", "7", "", "..", "2025-07-01T14:75", "1:99999999999");
    CHECK_THAT(input_error([&] { parse_hours(text, study); }),
               Contains("<= 72") && Contains("from 2025-06-30T00:00 to 2025-07-02T23:00"));
}

TEST_CASE_METHOD(NamedStudy, "one hour is given by its number or its time, and not by its day", "[names]") {
    const Study study = load("ac.hours = [3, '2025-07-01T14:00..2025-07-01T15:00', 2025-06-30T05:00:00]");
    CHECK(parse_hour("39", study) == 38);
    CHECK(parse_hour("2025-07-01T14:00", study) == 38);
    CHECK_THAT(input_error([&] { parse_hour("2025-07-01", study); }),
               Contains("hours 25 to 48 (2025-07-01T00:00 to 2025-07-01T23:00)"));
    CHECK_THAT(input_error([&] { parse_hour("73", study); }),
               Contains("from 1 to 72, or a time from 2025-06-30"));
    CHECK(listed_hours(study, "ac.hours") == std::vector{2, 38, 39, 5});
}

TEST_CASE_METHOD(NamedStudy, "where the clocks go back, an offset tells the two hours apart", "[names]") {
    write("load.csv",
          "time,load\n2025-10-26T01:00+02:00,1\n2025-10-26T02:00+02:00,1\n2025-10-26T02:00+01:00,1\n"
          "2025-10-26T03:00+01:00,1\n");
    const Study study = load();
    CHECK_THAT(input_error([&] { parse_hour("2025-10-26T02:00", study); }), Contains("hours 2 to 3"));
    CHECK(parse_hour("2025-10-26T02:00+01:00", study) == 2);
    CHECK(parse_hour("2025-10-26T00:00Z", study) == 1);
    CHECK(from_one(parse_hours("2025-10-26", study)) == std::pair{1, 4});
}

TEST_CASE_METHOD(NamedStudy, "risk takes times for its hours, its explanation and its AC cells", "[names]") {
    const auto risk = [&](const Words& more) {
        return json_of(gridrisk(Words{"risk", "study.toml", "--json"} + more));
    };
    CHECK(risk({"--explain", "2025-07-01T14:00,Port - Quay, 230 kV"}) == risk({"--explain", "39,branch:3"}));
    const nlohmann::json day =
        risk({"--hours", "2025-07-01", "--set", "ac.hours=['2025-07-01T14:00']", "--set",
              "contingencies.branches=['L-17']", "--set", "contingencies.generators=none", "-o", "day.h5"});
    CHECK(day["first_hour"] == 25);
    CHECK(day["hours"] == 24);
    CHECK(ResultReader(path("day.h5")).dataset("/risk/ac/hour").integers() == std::vector<std::int64_t>{39});
}

TEST_CASE_METHOD(NamedStudy, "an emergency's events take labels, ids and the names of buses", "[names]") {
    const Study study = load();
    const auto read = [&](const std::string& rows) {
        InputLog log;
        const TextFile file{"events.csv", "time_s,action,element\n" + rows, {}};
        return column(read_event_table(file, study.system.network, 10, log).at(0).disturbances,
                      &Disturbance::element);
    };
    CHECK(read("1,trip,Heat+Power\n2,trip,Both + load:Quay\n") ==
          read("1,trip,generator:3\n2,trip,branch:1+branch:2+load:3\n"));
}

TEST_CASE_METHOD(NamedStudy, "a shunt's bus is given by its name", "[names]") {
    const auto flow = [&](const std::string& bus) {
        return gridrisk(
            {"flow", "study.toml", "--outages", "--force", "--set", "contingencies.shunts=[" + bus + "]"});
    };
    REQUIRE(flow("3").status != 2);
    const auto by_number = repeatable_part(ResultReader(path("study-flow.h5")), "/flow");
    REQUIRE(flow("'quay'").status != 2);
    CHECK(repeatable_part(ResultReader(path("study-flow.h5")), "/flow") == by_number);
    CHECK_THAT(refusal(flow("'Dock'")), Contains("\"Dock\" names no bus"));
}

TEST_CASE_METHOD(NamedStudy, "a schedule names its units by ids and its hours by times", "[names]") {
    const std::string header = GENERATE("time", "hour");
    write("units.csv", "element,min_up_hours\nPeaker,1\n");
    const auto commit = [&](const std::string& rows) {
        write("s.csv", header + ",G9\n" + rows);
        return gridrisk({"commit", "study.toml", "--set", "units.file=units.csv", "--set",
                         "commitment.file=s.csv", "--hours", "2025-07-01T14:00..2025-07-01T15:00", "-o",
                         "c.h5", "--force", "--json"});
    };
    CHECK(json_of(commit("2025-07-01 14:00,0\n2025-07-01 15:00,1\n"))["first_hour"] == 39);
    CHECK(ResultReader(path("c.h5")).dataset("/commitment/on").integers() ==
          std::vector<std::int64_t>{1, 0, 1, 1, 1, 1});
    CHECK_THAT(refusal(commit("2025-07-01 14:00,0\n2025-07-01 16:00,1\n")),
               Contains("s.csv:3") && Contains("expected hour 40 (2025-07-01T15:00)"));
}

} // namespace
} // namespace gridrisk::testing
