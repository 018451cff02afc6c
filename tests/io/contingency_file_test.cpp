#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/generator_tables.hpp"
#include "gridrisk/io/matpower/matpower.hpp"
#include "gridrisk/io/network/contingency_file.hpp"
#include "gridrisk/io/psse/raw.hpp"
#include "support/format_samples.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <random>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;
using Catch::StartsWith;

namespace {

using Names = std::vector<std::string>;

Network mill() {
    InputLog log;
    return read_psse_raw(sample_file("mill_v33.raw"), log).network;
}

Names names_of(const std::vector<ListedOutage>& list) {
    Names names;
    for (const ListedOutage& entry : list) {
        names.push_back(entry.label + "=" + outage_name(entry.outage));
    }
    return names;
}

ListedOutages read_all(const std::string& text, const Network& network = mill()) {
    return read_psse_contingencies(text_file("l.con", text), network,
                                   read_psse_subsystems(sample_file("mill.sub"), mill()));
}

std::vector<ListedOutage> read_list(const std::string& text, const Network& network = mill()) {
    const ListedOutages list = read_all(text, network);
    CHECK(list.unusable.empty());
    return list.entries;
}

} // namespace

TEST_CASE("a CON file names branches, windings, machines, links, buses and subsystems", "[input]") {
    const std::vector<ListedOutage> list = read_list(sample_file("mill.con").text);
    CHECK(names_of(list) == Names{"HILL LINE=branch:1", "BOTH=branch:2+generator:2",
                                  "BANK=branch:5+branch:6+branch:7", "TERTIARY=branch:7", "POLE=link:1",
                                  "STATION=branch:1+branch:2+branch:4+generator:2+generator:3+link:2",
                                  "=branch:1", "=branch:4", "=branch:5+branch:6+branch:7", "=generator:1",
                                  "=generator:2"});
    CHECK(list.at(2).is_one_element);
    CHECK_FALSE(list.at(5).is_one_element);
    CHECK(names_of(read_list("SINGLE BUS IN KV 13.8")) == Names{"=branch:7"});
    CHECK(read_list("CONTINGENCY A\nREMOVE LOAD FROM BUS 30\nTRIP SHUNT 2 FROM BUS 20\nEND").at(0).devices ==
          std::vector{0, 1, 4});
    CHECK(names_of(read_list("DOUBLE BRANCH IN SUBSYSTEM NORTH")) == Names{"=branch:1+branch:2"});
    CHECK(read_psse_subsystems(sample_file("mill.sub"), mill()).at("LOW") ==
          PerBus<bool>{false, true, true, true, true, true});
}

TEST_CASE("random outages survive a CON file, in either direction and any spelling", "[input]") {
    std::mt19937 random(GENERATE(range(0U, 10U)));
    const auto one_of = [&](const Names& words) { return words[random() % words.size()]; };
    Network network;
    for (int bus = 0; bus < 6; ++bus) {
        network.buses.emplace_back().number = 100 - 7 * bus;
    }
    std::map<std::pair<int, int>, int> parallel; // In a case without ids, circuits count from 1.
    std::string text;
    Names expected;
    for (int row = 1; row <= 30; ++row) {
        const int from = static_cast<int>(random() % 6);
        const int to = (from + 1 + static_cast<int>(random() % 5)) % 6;
        Branch& branch = network.branches.emplace_back();
        branch.from = BusIndex{from};
        branch.to = BusIndex{to};
        const auto [first, second] = random() % 2 == 0 ? std::pair(from, to) : std::pair(to, from);
        text += fmt::format("CONTINGENCY '{}'\n{} FROM BUS {} TO {}{} {} {}\nend\n", row,
                            one_of({"OPEN BRANCH", "trip line", "Disconnect\tBranch"}), 100 - 7 * first,
                            one_of({"", "BUS "}), 100 - 7 * second, one_of({"CKT", "circuit"}),
                            ++parallel[std::minmax(from, to)]);
        expected.push_back(fmt::format("{0}=branch:{0}", row));
    }
    CHECK(names_of(read_list(text, network)) == expected);
}

TEST_CASE("an entry that matches nothing is set aside with its name and cause", "[input]") {
    const auto [action, cause] = GENERATE(table<std::string, std::string>({
        {"OPEN BRANCH FROM BUS 10 TO BUS 21", "no bus 21"},
        {"OPEN BRANCH FROM BUS 10 TO BUS 50", "no circuit there"},
        {"OPEN BRANCH FROM BUS 10 TO BUS 20 CKT 2", R"(no circuit "2" there; its ids are "1" and "B")"},
        {"OPEN BRANCH FROM BUS 10 TO BUS 20 CIRKUIT B", "expected the end of the line"},
        {"OPEN BRANCH FROM BUS 10 TO BUS 20 TO BUS 30 CKT T", "no three-winding transformer"},
        {"REMOVE MACHINE 1 FROM BUS 20", R"(no machine "1")"},
        {"BLOCK VSCDC OTHER", "0 DC lines"},
        {"CLOSE BRANCH FROM BUS 10 TO BUS 20", "cannot be studied"},
        {"INCREASE BUS 30 LOAD BY 5 MW", "cannot be studied"},
        {"REMOVE SWSHUNT FROM BUS 20", "no switched shunt there"},
    }));
    const ListedOutages list =
        read_all("CONTINGENCY X1\n" + action + "\nOPEN BUS 10\nEND\nSINGLE UNIT IN AREA 1");
    CHECK_THAT(list.unusable.at(0), StartsWith("l.con:2: contingency \"X1\"") && Contains(cause));
    CHECK(names_of(list.entries) == Names{"=generator:1", "=generator:2"});
}

TEST_CASE("a doubtful list or subsystem is refused", "[input]") {
    CHECK_THAT(input_error([] { read_list("CONTINGENCY A\nOPEN BUS 10\n"); }), Contains("ends within"));
    CHECK_THAT(input_error([] { read_list("CONTINGENCY A\nCONTINGENCY B\nEND\n"); }),
               Contains("expected END"));
    CHECK_THAT(read_all("CONTINGENCY A\nEND\n").unusable.at(0), Contains("takes nothing out"));
    CHECK_THAT(read_all("SINGLE LINE IN SUBSYSTEM WEST").unusable.at(0), Contains("no subsystem \"WEST\""));
    const auto [lines, cause] =
        GENERATE(table<std::string, std::string>({{"AREA 9", "no bus of the case matches"},
                                                  {"AREA 1\nZONE 3", "expected JOIN"},
                                                  {"COUNTY 1", "expected BUS"}}));
    const TextFile file = text_file("s.sub", "SUBSYSTEM A\n" + lines + "\nEND\n");
    CHECK_THAT(input_error([&] { read_psse_subsystems(file, mill()); }),
               StartsWith("s.sub:") && Contains(cause));
}

TEST_CASE("a change table gives an outage for each label", "[input]") {
    InputLog log;
    const Network network = read_matpower(sample_file("feeder.m"), log).network;
    const TextFile file = sample_file("feeder_changes.m");
    const std::vector<ListedOutage> list = read_change_table(file, network).entries;
    CHECK(names_of(list) == Names{"=branch:2", "=branch:1+generator:1", "=branch:2+generator:2"});
    CHECK(list.at(0).probability == 0.001);

    const auto error_with = [&](const std::string& from, const std::string& to) {
        return read_change_table(text_file("t.m", replaced(file.text, from, to)), network).unusable.at(0);
    };
    CHECK_THAT(error_with("CT_TBRCH 2", "CT_TBRCH 3"),
               StartsWith("t.m:5: chgtab row 1: the row (column 4) is 3"));
    CHECK_THAT(error_with("GEN_STATUS", "PMAX"),
               StartsWith("t.m:6: chgtab row 2: this change is not an outage"));
}

TEST_CASE("a table gives a RAW case its costs", "[input]") {
    InputLog log;
    Network network = mill();
    const TextFile file = sample_file("mill_costs.csv");
    read_cost_table(file, network, false, log);
    CHECK(network.generators.at(0).cost.polynomial == std::vector<double>{100, 20, 0.01});
    CHECK(network.generators.at(1).cost.points.at(1).cost_per_hour == 1800);
    CHECK(network.generators.at(1).fuel == "gas");
    CHECK(log.warnings.empty());
    read_cost_table(text_file("k.csv", "element,cost_per_mwh\ngenerator:2,7\n"), network, true, log);
    CHECK(network.generators.at(1).cost.points.empty());
    read_cost_table(text_file("k.csv", "bus,cost_per_mwh,min_mw\n10,7,-5\n"), network, true, log);
    CHECK_THAT(as_lines(log.warnings), Contains("negative Pmin") && Contains("generator:1 (-5 MW)"));

    const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
        {"10,,,100,20,0.01,coal\n", "", "k.csv: there is no cost for generator:1 (bus 10)"},
        {"20,g2,0", "20,,0", R"(k.csv:3: column "ID" is empty; expected one of the bus's machine ids)"},
        {"20,g2,45,1800,,,", "10,1,,,5", "k.csv:4: generator:1 has a cost already, on line 2"},
        {"20,g2,45,1800,,,\n", "", "k.csv:3: generator:2 has one point"},
        {"20,g2,45", "20,g2,0", R"(k.csv:4: column "Output MW" has "0")"},
    }));
    const TextFile bad = text_file("k.csv", replaced(file.text, from, to));
    CHECK_THAT(input_error([&] { read_cost_table(bad, network, false, log); }), StartsWith(message));
}
