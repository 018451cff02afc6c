// The fields that differ between versions of the RAW format, and the placeholders of cases. All is synthetic.

#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/io/matpower/matpower.hpp"
#include "gridrisk/io/network/contingency_file.hpp"
#include "gridrisk/io/psse/raw.hpp"
#include "support/format_samples.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

struct Read {
    explicit Read(const std::string& text) : network(read_psse_raw(text_file("c.raw", text), log).network) {}

    std::string warnings() const { return as_lines(log.warnings); }

    InputLog log;
    Network network;
};

std::string mill(const std::string& from, const std::string& to, const std::string& file = "mill_v33.raw") {
    return replaced(sample_file(file).text, from, to);
}

const std::string version_23 = R"(0 100.0


1 3 0 0 0 0 1 1.02 0 'ONE' 230 4
2 1 50 10 1 5 2 1.0 -3 'TWO' 115 5
0
1 '1' 52 8 90 -90 1.02 0 100 0 0.3 0 0 1 1 100 80 10
0
1 2 'A' 0.01 0.1 0.02 60 70 80 0 0 0 -0.1 0 0 1
1 2 'B' 0 0.2 0 40 40 40 1.05 0 0 0 0 0 1
1 2 'C' 0 0.2 0 40 40 40 0 0 0 0 0 0 0
0
1 2 'B' 2 1.1 0.9 1.05 0.95 0.00625 1
0
0
0
2 1 1.05 0.95 0 6 2 6
0
1 1.0 1.0 1.1 1.2
0
)";

Network two_buses(const std::string& load, const std::string& limits, const std::string& ratings,
                  InputLog& log) {
    const std::string text =
        fmt::format("mpc.baseMVA = 100;\n"
                    "mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 0 0; 2 1 {} 0 0 0 1 1 0 230 1 1.05 0.95];\n"
                    "mpc.gen = [1 50 0 99 -99 1 100 1 {}];\n"
                    "mpc.branch = [1 2 0 0.1 0 {} 0 0 1];\n",
                    load, limits, ratings);
    return read_matpower(text_file("c.m", text), log).network;
}

} // namespace

TEST_CASE("version 23 has loads in its buses and transformers among its branches", "[input]") {
    const std::string end_of_buses = GENERATE("0\n", "0 / END OF BUS DATA, BEGIN LOAD DATA\n0\n");
    const Read read(replaced(version_23, "115 5\n0\n", "115 5\n" + end_of_buses));
    const Bus& bus = read.network.buses.at(1);
    CHECK(std::tuple(bus.name, bus.base_kv, bus.area, bus.zone) == std::tuple("TWO", 115, 2, 5));
    CHECK(std::tuple(bus.load_mw, bus.load_mvar, bus.shunt_mw, bus.shunt_mvar, bus.greatest_shunt_mvar) ==
          std::tuple(50, 10, 1, 11, 17));
    CHECK(read.network.generators.at(0).max_mw == 80);
    CHECK(read.network.branches.at(0).from_shunt_pu == std::complex(0.0, -0.1));
    const Branch& transformer = read.network.branches.at(1);
    CHECK(std::tuple(transformer.tap, transformer.least_tap, transformer.greatest_tap) ==
          std::tuple(1.05, 0.9, 1.1));
    CHECK(transformer.reactance_pu == Approx(0.2 * 1.1));
    CHECK_FALSE(read.network.branches.at(2).in_service);
    CHECK_THAT(read.warnings(), !Contains("cut short"));
}

TEST_CASE("version 36 rates a switch by a set, and names what is new in it", "[input]") {
    const Read read(sample_file("mill_v36.raw").text);
    const Branch& breaker = read.network.branches.at(2);
    CHECK(std::tuple(breaker.name, breaker.rate_a_mw, breaker.stranded) == std::tuple("BREAKER", 40, true));
    CHECK(read.network.generators.at(0).name == "MILL 1");
    CHECK_THAT(read.warnings(), Contains("1 voltage droop control") && Contains("1 interface"));
    const Read amperes(mill("0, \"MVA\"", "1, \"AMPS\"", "mill_v36.raw"));
    CHECK(amperes.network.branches.at(2).rate_a_mw == 0);
    CHECK_THAT(amperes.warnings(), Contains("not in MVA"));
}

TEST_CASE("a field that the model lacks is named with its line", "[input]") {
    const auto [file, from, to, words] = GENERATE(table<std::string, std::string, std::string, std::string>({
        {"mill_v33.raw", "0.25, 0, 0,", "0.25, 0, 0.15,", "(RT, XT, GTAP) (line 17)"},
        {"mill_v33.raw", "30,'1 ',1,,,", "30,'1 ',1,1,3,", "not its own (line 10)"},
        {"mill_v33.raw", "-5.0, 1\n", "-5.0, 1, 1, 1\n", "interruptible load, taken as firm (line 10)"},
        {"mill_v33.raw", "230.0, 0.7\n", "230.0, 0.7,1,,,,,,,,9\n", "commutating capacitors (line 38)"},
        {"mill_v33.raw", "10, 25.0, 5.0", "10, 0.0, 5.0", "area interchange schedule (line 36)"},
        {"mill_v35.raw", "200.0,20.0", "200.0,20.0,1", "BASLOD (line 19)"},
        {"mill_v35.raw", "120.0,0,", "120.0,150,", "ratings after the third (line 23)"},
        {"mill_v36.raw", "-0.03,1,0,1,0.0", "-0.03,1,1,1,0.0", "1 bypass of a branch"},
    }));
    CHECK_THAT(Read(sample_file(file).text).warnings(), !Contains("(RT") && !Contains("bypass"));
    CHECK_THAT(Read(mill(from, to, file)).warnings(), Contains(words));
}

TEST_CASE("a long list of records is whole in the assumptions", "[input]") {
    std::string devices;
    for (int device = 0; device < 12; ++device) {
        devices += "'STATCOM', 30, 0, 1\n\n";
    }
    const Read read(mill("'STATCOM', 30, 0, 1\n", devices));
    CHECK_THAT(read.warnings(), Contains("12 FACTS devices (lines 57 and others"));
    CHECK_THAT(as_lines(read.log.assumptions), Contains("57, 59, 61, 63, 65, 67, 69, 71, 73, 75, 77 and 79"));
}

TEST_CASE("the file says which branches are switches and transformers, and how each is rated", "[input]") {
    const Network network =
        Read(replaced(mill("30, 50,'1 '", "30, 50,'@1'"), "33, 0, 0", "33, 1, 0")).network;
    CHECK(branch_kind_name(network, network.branches.at(2)) == "switch");
    CHECK(network.branches.at(3).kind == BranchKind::transformer);
    CHECK(network.branches.at(3).rating_is_current);
    CHECK_FALSE(network.branches.at(0).rating_is_current);
}

TEST_CASE("a list names a multi-section line as one circuit", "[input]") {
    const Network network =
        Read(mill("BEGIN MULTI-SECTION LINE DATA\n", "BEGIN MULTI-SECTION LINE DATA\n20,50,'&1',1,30\n"))
            .network;
    const TextFile list = text_file("l.con", "CONTINGENCY A\nOPEN LINE FROM BUS 50 TO BUS 20 CKT &1\nEND\n");
    const ListedOutage entry = read_psse_contingencies(list, network, {}).entries.at(0);
    CHECK(entry.outage.branches == std::vector{BranchIndex{2}, BranchIndex{3}});
    CHECK(entry.is_one_element);
}

TEST_CASE("a file that only changes another is refused as such", "[input]") {
    const std::string records = GENERATE("7,'NEW',230,1\nQ\n", "0\n7,'1',1,1,1,50\nQ\n");
    CHECK_THAT(input_error([&] { Read("1,100,33\n\n\n" + records); }), Contains("only changes another"));
}

TEST_CASE("a machine with an output but no limits can give that output", "[input]") {
    CHECK(Read(mill("200.0, 20.0", "0.0, 0.0")).network.generators.at(0).max_mw == 60);
}

TEST_CASE("placeholders among a case's limits are not believed", "[input]") {
    InputLog log;
    const std::string least = GENERATE("-999", "-9999", "-10000", "-99999.9");
    const Network network = two_buses("50", "9999 " + least, "100 -9999 99999", log);
    CHECK(network.generators.at(0).min_mw == 0);
    const Branch& line = network.branches.at(0);
    CHECK(std::tuple(line.rate_a_mw, line.rate_b_mw, line.rate_c_mw) == std::tuple(100, 0, 0));
    CHECK(network.buses.at(0).max_voltage_pu == 1.1);
    CHECK(log.warnings.size() == 4);

    const Network real = two_buses("999", "80 -1000", "999 9951 10000", log);
    CHECK(std::tuple(real.generators.at(0).min_mw, real.branches.at(0).rate_c_mw) ==
          std::tuple(-1000, 10000));
}

TEST_CASE("a priced unit with no limit either way is a neighbouring grid, and may buy", "[input]") {
    InputLog log;
    const auto least_output = [&](const std::string& limits) {
        const std::string text =
            fmt::format("mpc.baseMVA = 100;\nmpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9];\n"
                        "mpc.gen = [1 50 0 99 -99 1 100 1 {}];\nmpc.branch = [];\n"
                        "mpc.gencost = [2 0 0 2 30 0];\n",
                        limits);
        return read_matpower(text_file("c.m", text), log).network.generators.at(0).min_mw;
    };
    CHECK(least_output("9999 -9999") == -9999);
    CHECK(least_output("500 -9999") == 0);
}

TEST_CASE("a placeholder for a load is refused, even beside another load", "[input]") {
    InputLog log;
    CHECK_THAT(input_error([&] { two_buses("-9999", "80 0", "0 0 0", log); }),
               Contains("placeholder at bus 2"));
    CHECK_THAT(input_error([] { Read(mill("'2 ',0,,, 99.0", "'2 ',1,,, -999")); }),
               Contains("placeholder at \"2\" at bus 30"));
}
