#include "gridrisk/commands/commands.hpp"
#include "gridrisk/flow/ac_power_flow.hpp"
#include "gridrisk/io/tables/table.hpp"
#include "support/format_samples.hpp"
#include "support/input_samples.hpp"
#include "support/public_data.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

std::string setting(const std::string& key, const std::string& sample) {
    return key + "=" + sample_path(sample).string();
}

/// By their own status, as MATPOWER counts them.
template <class Elements>
std::ptrdiff_t switched_on(const Elements& elements) {
    return std::ranges::count_if(elements, [](const auto& each) { return each.in_service || each.stranded; });
}

void check_counts(const Network& network, const Table& expected, int row) {
    const auto value = [&](std::string_view name) { return expected.number(row, expected.column(name)); };
    const auto count = [&](std::string_view name) {
        return expected.whole_number(row, expected.column(name));
    };
    if (!expected.has(row, "buses")) {
        CHECK(network.buses.count() == count("raw_buses") + count("raw_3w"));
        CHECK(switched_on(network.branches) ==
              count("raw_lines_in_service") + count("raw_2w_in_service") + 3 * count("raw_3w"));
        CHECK(switched_on(network.generators) == count("raw_generators_in_service"));
        return;
    }
    double load_mw = 0;
    for (const Bus& bus : network.buses) {
        load_mw += bus.load_mw;
    }
    CHECK(network.buses.count() == count("buses"));
    CHECK(switched_on(network.branches) == count("branches_in_service"));
    CHECK(switched_on(network.generators) == count("generators_in_service"));
    CHECK(load_mw == Approx(value("total_load_mw")).epsilon(0).margin(1e-6));
}

constexpr std::string_view magnetized_case = "psse/RawCaseWithSpecialCharacters.raw";

/// Both values have six decimals. The losses also carry the mismatch at which the solvers stop, 1e-8 p.u. of
/// 100 MVA.
void check_flow(const Network& network, double losses_mw, double min_voltage_pu) {
    constexpr double rounding = 0.5e-6;
    const AcFlow flow = AcPowerFlow(network).solve();
    REQUIRE(flow.converged);
    CHECK(flow.losses_mw == Approx(losses_mw).epsilon(0).margin(rounding + 1e-6));
    CHECK(std::ranges::min(flow.voltage_pu) == Approx(min_voltage_pu).epsilon(0).margin(rounding + 1e-8));
}

} // namespace

TEST_CASE("a study takes a RAW case with its costs, outages and a workbook", "[input]") {
    CHECK_THAT(input_error([] { require_costs(load_study(sample_path("mill_v33.raw"))); }),
               Contains("costs.file"));
    const Study study =
        load_study(sample_path("mill_v33.raw"),
                   {setting("costs.file", "mill_costs.csv"), setting("contingencies.file", "mill.con"),
                    setting("profiles.file", "loads.xlsx#Loads")});
    CHECK(study.has_costs);
    CHECK(study.system.profiles.hours == 2);
    CHECK(study.system.network.links.count() == 2);
    REQUIRE(study.contingencies.size() == 9);
    CHECK(study.contingencies[0].label == "HILL LINE");
    CHECK(study.contingencies[2].probability == Approx(0.02 * 768 / (8760 + 0.02 * 768))); // One transformer.
    CHECK(study.contingencies[5].name == "branch:1+branch:2+branch:4+generator:2+link:2");
    CHECK_THAT(as_lines(study.warnings),
               Contains("2 entries left out, with the same elements") && Contains("\"STATION\" (line 19)"));
    CHECK_THAT(study.settings->to_toml(),
               Contains(R"(subsystems = "mill.sub")") && Contains(R"(branches = "none")"));
}

TEST_CASE("a study takes a MAT-file with a change table and coordinates", "[input]") {
    const Sandbox sandbox;
    sandbox.write("places.csv", "Bus;Latitude;Longitude\n2;47,37;8,54\n");
    const Study study =
        load_study(sample_path("feeder.mat"),
                   {setting("contingencies.file", "feeder_changes.m"), "contingencies.generators=all",
                    "network.coordinates=" + sandbox.path("places.csv").string()});
    REQUIRE(study.contingencies.size() == 4);
    CHECK(study.contingencies[1].probability == Approx(0.001));
    CHECK(study.system.network.buses.at(1).coordinates.value_or(Coordinates{}).latitude == 47.37);
    CHECK(study.inputs.at(0).file == "feeder.mat");
}

TEST_CASE("names from a RAW case stay text, and never steer the terminal", "[input]") {
    const Sandbox sandbox;
    const std::string sign = GENERATE("=", "+", "-", "@");
    sandbox.write("grid.raw",
                  replaced(sample_file("mill_v33.raw").text, "2,'',1", "2,'" + sign + "T1\x1B[2J',1"));
    const Finished risk =
        sandbox.gridrisk({"risk", "grid.raw", "--set", setting("costs.file", "mill_costs.csv"), "--hours",
                          "1:2", "-o", "risk.h5"});
    REQUIRE(risk.status == 0);
    CHECK_THAT(risk.out, Contains("T1\\x1b[2J"));
    CHECK_THAT(risk.out + risk.err, !Contains("\x1B"));
    CHECK_THAT(sandbox.gridrisk({"export", "risk.h5"}).out, Contains(",'" + sign + "T1"));
}

TEST_CASE("every public case matches MATPOWER's counts and power flow", "[input]") {
    const auto shared = public_data_or_skip();
    if (!shared) {
        return;
    }
    InputLog log;
    const Table expected(read_text_file(*shared / "formats/expected.csv", log), {}, log);
    for (int row = 0; row < expected.row_count(); ++row) {
        const std::string file(expected.text(row, 0));
        CAPTURE(file);
        const Study study = load_study(*shared / "formats" / file, {"links.mode=off"});
        const Network& network = study.system.network;
        check_counts(network, expected, row);
        if (expected.text(row, expected.column("converged")) != "1") {
            continue;
        }
        // MATPOWER's converter drops the magnetizing admittance. The next test covers it.
        Network converted = network;
        if (file == magnetized_case) {
            for (Branch& branch : converted.branches) {
                branch.from_shunt_pu = 0;
            }
        }
        check_flow(converted, expected.amount(row, "losses_mw"), expected.amount(row, "min_vm"));
    }
}

// The values are pypowsybl 1.16.1's, which has a reader of its own: `peer_flow` in bench/read_peer.py.
TEST_CASE("a public case with a magnetizing admittance matches pypowsybl's power flow", "[input]") {
    const auto shared = public_data_or_skip();
    if (!shared) {
        return;
    }
    check_flow(load_study(*shared / "formats" / magnetized_case).system.network, 3.684741, 0.964575);
}

TEST_CASE("RTS-GMLC has one power flow as a MATPOWER case and as RAW", "[input]") {
    const auto shared = public_data_or_skip();
    if (!shared) {
        return;
    }
    const Network matpower = load_study(*shared / "formats/matpower/RTS_GMLC.m").system.network;
    const Network raw = load_study(*shared / "formats/psse/RTS-GMLC.RAW").system.network;
    const AcFlow first = AcPowerFlow(matpower).solve();
    const AcFlow second = AcPowerFlow(raw).solve();
    for (const BusIndex bus : matpower.buses.indices()) {
        REQUIRE(raw.buses[bus].number == matpower.buses[bus].number);
        CHECK(std::abs(first.voltage(bus) - second.voltage(bus)) < 1e-6);
    }
}

TEST_CASE("every public contingency list matches its case", "[input]") {
    const auto shared = public_data_or_skip();
    if (!shared) {
        return;
    }
    // The numbers of entries in the files, and of branches in the 30-bus case.
    const auto [folder, network, list, count] =
        GENERATE(table<std::string, std::string, std::string, std::size_t>({
            {"activsg200", "case_ACTIVSg200.m", "contab_ACTIVSg200.m", 245},
            {"exago_case9", "case9mod.m", "case9.con", 9},
            {"exago_case9", "case9mod.m", "case9_pw.con", 9},
            {"go1_500", "case.raw", "case.con", 377},
            {"go1_ieee14", "case.raw", "case.con", 2},
            {"go2_ieee14", "case.raw", "case.con", 24},
            {"psse_ieee30", "IEEE 30 bus.RAW", "IEEE 30 bus.con", 41},
        }));
    const std::filesystem::path path = *shared / "formats/contingency" / folder;
    CAPTURE(folder, list);
    CHECK(load_study(path / network, {"contingencies.file=" + (path / list).string()}).contingencies.size() ==
          count);
}
