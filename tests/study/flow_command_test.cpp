#include "support/ac_checks.hpp"
#include "support/public_data.hpp"
#include "support/result_checks.hpp"

#include <cmath>
#include <fstream>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

/// Two lines of 0.2 p.u. from a unit at 1 p.u. to a load with a capacitor.
SmallSystem twin_lines(double load_mw) {
    SmallSystem system(2);
    system.add_branch(1, 2, 0.2, 120);
    system.add_branch(1, 2, 0.2, 120);
    system.add_unit(1, 1000, 10);
    system.bus(2).load_mw = load_mw;
    return system;
}

double voltage_behind(double reactance_pu, double load_pu) {
    return std::sqrt(0.5 + std::sqrt(0.25 - std::pow(reactance_pu * load_pu, 2)));
}

} // namespace

TEST_CASE("flow gives the closed form of twin lines, intact and after each outage") {
    const Sandbox box;
    box.write("twin.m", case_text(twin_lines(200).network));
    const auto summary = json_of(
        box.gridrisk({"flow", "twin.m", "--json", "--outages", "--set", "contingencies.generators=none"}));
    CHECK(summary["converged"] == true);
    CHECK(summary["min_voltage_pu"].get<double>() == Approx(voltage_behind(0.1, 2)).epsilon(1e-8));
    CHECK(summary["violations"] == 0);
    CHECK(summary["outages_with_violations"] == 2);

    const ResultReader result(box.path("twin-flow.h5"));
    const double after = voltage_behind(0.2, 2);
    CHECK(result.dataset("/flow/outages/min_voltage_pu").numbers().at(1) == Approx(after).epsilon(1e-8));
    CHECK(result.dataset("/flow/violations/element").texts() ==
          Words{"branch:2", "bus:2", "branch:1", "bus:2"});
    CHECK(result.dataset("/flow/violations/value").numbers().front() == Approx(200 / after));
    CHECK_THAT(box.gridrisk({"export", "twin-flow.h5", "buses"}).out, Contains("regulated"));

    const auto dc = json_of(box.gridrisk({"flow", "twin.m", "--json", "--dc", "--force"}));
    CHECK(dc["losses_mw"] == 0);
    CHECK(dc["max_loading"].get<double>() == Approx(100.0 / 120));
}

TEST_CASE("flow says when it does not converge, and where") {
    const Sandbox box;
    box.write("twin.m", case_text(twin_lines(300).network));
    const auto outages = json_of(box.gridrisk({"flow", "twin.m", "--json", "--outages"}), 1);
    CHECK(outages["converged"] == true);
    CHECK(outages["outages_unsolved"] == 2);

    const Words heavy{"flow", "twin.m", "--force", "--set", "load.scale=2"};
    const auto summary = json_of(box.gridrisk(heavy + Words{"--json"}), 1);
    CHECK(summary["converged"] == false);
    CHECK(summary["losses_mw"].is_null());
    CHECK(summary["worst_buses"][0]["bus"] == 2);
    CHECK_THAT(box.gridrisk(heavy).out, Contains("NOT CONVERGE") && Contains("Worst buses"));
}

TEST_CASE("flow scales reactive load with the active, and can be swept") {
    const Sandbox box;
    SmallSystem system = twin_lines(0);
    system.bus(2).load_mvar = 50;
    box.write("twin.m", case_text(system.network));
    REQUIRE(box.gridrisk({"sweep", "twin.m", "--set", "sweep.command=flow", "--vary", "load.scale=1,2",
                          "--vary", "flow.outages=false,true"})
                .status == 0);
    const ResultReader result(box.path("twin-sweep.h5"));
    const std::vector<double> voltages = result.dataset("/sweep/outcomes/min_voltage_pu").numbers();
    CHECK(voltages.front() == Approx(0.5 + std::sqrt(0.25 - 0.05)));
    CHECK(voltages.back() == Approx(0.5 + std::sqrt(0.25 - 0.1)));
    CHECK(result.dataset("/sweep/outcomes/outages").numbers().back() == 3);
}

TEST_CASE("flow gives the same bits on two ranks") {
    const Sandbox box;
    SmallSystem system = six_bus_mesh();
    for (int twin = 0; twin < 10; ++twin) {
        system.add_branch(1 + twin % 3, 4 + twin / 4, 0.4 + 0.01 * twin);
    }
    box.write("mesh.m", case_text(system.network));
    const Words command{"flow",
                        "mesh.m",
                        "--json",
                        "--outages",
                        "--reactive-limits",
                        "--set",
                        "contingencies.pairs=all",
                        "--set",
                        "contingencies.shunts=[5]"};
    CHECK(json_of(box.gridrisk(command + Words{"-o", "one.h5"}))["outages"] == 20 + 3 + 190 + 1);
    json_of(box.gridrisk(2, command + Words{"-o", "two.h5"}));
    CHECK(repeatable_part(ResultReader(box.path("one.h5"))) ==
          repeatable_part(ResultReader(box.path("two.h5"))));
}

TEST_CASE("flow refuses what it cannot do") {
    const Sandbox box;
    box.write("twin.m", case_text(twin_lines(100).network));
    CHECK_THAT(refusal(box.gridrisk({"flow", "twin.m", "--dc", "--reactive-limits"})),
               Contains("no reactive power"));
    CHECK_THAT(refusal(box.gridrisk({"flow", "twin.m", "--outages", "--set", "contingencies.shunts=[2]"})),
               Contains("lists bus 2"));
}

TEST_CASE("flow equals MATPOWER's power flows of the public cases") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    const Sandbox box;
    std::ifstream table(*data / "formats/expected.csv");
    int compared = 0;
    for (std::string line; std::getline(table, line);) {
        const Words cells = split(line, ',');
        if (!cells.at(0).ends_with(".m") || cells.at(5) != "1") {
            continue;
        }
        INFO(cells[0]);
        const auto summary = json_of(box.gridrisk({"flow", *data / "formats" / cells[0], "--json"}));
        CHECK(summary["losses_mw"].get<double>() == Approx(std::stod(cells[6])).margin(2e-6).epsilon(0));
        CHECK(summary["min_voltage_pu"].get<double>() == Approx(std::stod(cells[7])).margin(1e-6).epsilon(0));
        ++compared;
    }
    CHECK(compared == 9);
}
