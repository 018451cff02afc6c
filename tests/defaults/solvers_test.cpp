#include "gridrisk/commands/commands.hpp"
#include "gridrisk/opf/optimal_power_flow.hpp"
#include "support/ac_checks.hpp"
#include "support/fault_case.hpp"
#include "support/feeder.hpp"
#include "support/input_samples.hpp"
#include "support/public_data.hpp"
#include "support/result_checks.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>

namespace gridrisk::testing {
namespace {

using nlohmann::json;

constexpr double degree = std::numbers::pi / 180;

json answer(const Sandbox& sandbox, const Words& arguments) {
    return json_of(sandbox.gridrisk(arguments + Words{"--json", "--force", "-o", "out.h5"}));
}

std::vector<double> numbers(const Sandbox& sandbox, const std::string& path) {
    return ResultReader(sandbox.path("out.h5")).dataset(path).numbers();
}

void edit(const Sandbox& sandbox, const std::string& file, const std::string& from, const std::string& to) {
    sandbox.write(file, replaced(sandbox.read(file), from, to));
}

} // namespace

TEST_CASE("a star leg that is only rounding is solved like one of no reactance", "[defaults]") {
    const FaultCase folder("network/star-leg-rounding");
    const json flow = answer(folder, {"flow", "case.raw", "--reactive-limits"});
    CHECK(flow["mismatch_pu"] <= 1e-8);
    CHECK(numbers(folder, "/flow/generators/output_mw").at(0) == Approx(130));
    CHECK(numbers(folder, "/flow/buses/voltage_pu").at(1) == Approx(0.934).margin(5e-4));
    CHECK(numbers(folder, "/flow/buses/voltage_pu").at(2) == Approx(0.910).margin(5e-4));
    CHECK(flow["max_loading"] == Approx(1.67).margin(5e-3));
    CHECK(answer(folder, {"flow", "case.raw", "--dc"})["max_loading"] == Approx(130.0 / 90));

    // Winding 1 passes 90 MW at 10 $/MWh, and the other 40 MW cost 30.
    const Words costs{"--set", "costs.file=costs.csv"};
    CHECK(answer(folder, Words{"opf", "case.raw", "--dc"} + costs)["objective"] == Approx(2100));
    const auto risk = [&](const std::string& file) {
        return answer(folder, Words{"risk", file, "--hours", "1:24", "--verify", "20"} + costs)["total_risk"];
    };
    CHECK(risk("case.raw") == Approx(risk("nudged.raw").get<double>()));

    const auto emergency = [&](const std::string& file) {
        return answer(folder, {"stabilize", file, "--set", "emergency.events=ev.csv", "--set",
                               "stabilize.optimise=false"});
    };
    const json after = emergency("case.raw");
    CHECK(after["scenarios"][0]["emergency"] == "settled");
    CHECK(after["load_lost_mw"] == Approx(30));
    CHECK(after["end_s"] == Approx(emergency("nudged.raw")["end_s"].get<double>()).margin(1));
}

TEST_CASE("no impedance is small enough to loosen a power flow or an OPF", "[defaults]") {
    const double reactance = GENERATE(1e-5, 1e-6, 9e-7, 1e-8, -1e-9, 1e-12, 1e-17, 1e-300);
    CAPTURE(reactance);
    SmallSystem system = feeder(0, 0);
    system.add_bus(90).load_mvar = 30;
    system.add_branch(2, 3, reactance);
    system.add_branch(2, 3, reactance);
    const AcFlow flow = AcPowerFlow(system.network).solve();
    REQUIRE(flow.converged);
    CHECK(flow.mismatch_pu <= 1e-8);
    CHECK(circuit_error_mva(system.network, flow) < 1e-4);
    CHECK(flow.voltage_pu.back() == Approx(feeder_voltage(0.9, 0.3, 1, 0.1 + reactance / 2)).margin(1e-6));
    CHECK(flow.branch_mva.back().from.real() == Approx(45));
    for (const NetworkModel model : {NetworkModel::ac, NetworkModel::dc}) {
        OpfSetup setup;
        setup.rules.model = model;
        const OpfSolution solution = solve_opf(system.network, setup, {});
        CHECK(solution.converged());
        CHECK(solution.objective == Approx(900));
    }
}

TEST_CASE("a bus with many ties still balances to the tolerance", "[defaults]") {
    SmallSystem system = feeder(0, 0);
    for (int bus = 3; bus < 103; ++bus) {
        system.add_bus(1).load_mvar = 0.3;
        system.add_branch(2, bus, 0);
    }
    const AcFlow flow = AcPowerFlow(system.network).solve();
    REQUIRE(flow.converged);
    CHECK(flow.voltage_pu.back() == Approx(feeder_voltage(1, 0.3)));
}

TEST_CASE("a vector group changes no voltage, flow or cost, whatever the stored angles", "[defaults]") {
    const FaultCase folder("network/vector-group-false-solution");
    const std::string shift = GENERATE("150", "-150", "180", "90", "330");
    CAPTURE(shift);
    edit(folder, "case.m", "1 150 1 -360", "1 " + shift + " 1 -360");
    const json flow = answer(folder, {"flow", "case.m", "--outages"});
    CHECK(flow["min_voltage_pu"] == Approx(0.9867).margin(5e-5));
    CHECK(flow["max_loading"] == Approx(0.54).margin(5e-3));
    CHECK(flow["outages_with_violations"] ==
          answer(folder, {"flow", "noshift.m", "--outages"})["outages_with_violations"]);
    // Nothing is lost, so all 410 MW come at 10 $/MWh.
    for (const std::string start : {"flat", "stored"}) {
        CHECK(answer(folder, {"opf", "case.m", "--set", "opf.start=" + start})["objective"] == Approx(4100));
    }
}

TEST_CASE("shifts of 330 and -30 degrees in parallel are one vector group", "[defaults]") {
    SmallSystem system = feeder(100, 30);
    system.branch(1).reactance_pu = 0.2;
    system.branch(1).shift_rad = 330 * degree;
    system.add_branch(1, 2, 0.2).shift_rad = -30 * degree;
    const Sandbox sandbox;
    sandbox.write("case.m", case_text(system.network));
    CHECK(answer(sandbox, {"flow", "case.m"})["min_voltage_pu"] == Approx(feeder_voltage(1, 0.3)));
    answer(sandbox, {"flow", "case.m", "--dc"});
    CHECK(numbers(sandbox, "/flow/branches/from_mw").at(0) == Approx(50));
}

TEST_CASE("a lower root is not offered, however high its voltage", "[defaults]") {
    const auto [p, q] = GENERATE(std::pair{4.95, 0.0}, std::pair{6.3, -1.5});
    SmallSystem system = feeder(100 * p, 100 * q);
    const double low = feeder_voltage(p, q, -1);
    REQUIRE(low > 0.6);
    system.bus(2).voltage_pu = low;
    system.bus(2).angle_rad = -std::asin(p * 0.1 / low);
    CHECK(AcPowerFlow(system.network).solve().voltage_pu.back() == Approx(feeder_voltage(p, q)));
}

TEST_CASE("a root beyond a quarter turn between two units is not offered", "[defaults]") {
    SmallSystem system = feeder(100, 0);
    system.bus(2).type = BusType::generator;
    system.bus(2).angle_rad = -170 * degree;
    system.add_unit(2, 10, 10);
    CHECK(AcPowerFlow(system.network).solve().angle_rad.back() == Approx(-std::asin(0.1)));
}

TEST_CASE("every public case that converges keeps Ohm's and Kirchhoff's laws", "[defaults]") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    int converged = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(*data / "formats")) {
        const auto extension = entry.path().extension();
        if (extension != ".raw" && extension != ".RAW" &&
            entry.path().parent_path().filename() != "matpower") {
            continue;
        }
        CAPTURE(entry.path());
        const Network network = load_study(entry.path()).system.network;
        for (const bool limits : {false, true}) {
            if (const AcFlow flow = AcPowerFlow(network, {.reactive_limits = limits}).solve();
                flow.converged) {
                CHECK(circuit_error_mva(network, flow) < 1e-4);
                ++converged;
            }
        }
    }
    CHECK(converged >= 50);
}

TEST_CASE("a link that runs backwards loses power too", "[defaults]") {
    const FaultCase folder("network/link-reverse-makes-power");
    const Words controlled{"--set", "links.mode=controlled"};
    // Bus 1 gets 80 MW by the link, which takes 84 from bus 2, and nearly 10 by the line.
    const json opf = answer(folder, Words{"opf", "case.m"} + controlled);
    const std::vector<double> output = numbers(folder, "/opf/generators/output_mw");
    CHECK(output.at(0) + output.at(1) == Approx(104));
    CHECK(opf["objective"] == Approx(94 * 10 + 10 * 30).epsilon(1e-4));
    answer(folder, Words{"flow", "case.m"} + controlled);
    CHECK(numbers(folder, "/flow/generators/output_mw").at(0) == Approx(102.5));
}

TEST_CASE("a link loses no more than its flow makes it, even where power is worth nothing", "[defaults]") {
    SmallSystem system(2);
    system.bus(1).load_mw = 50;
    system.add_unit(2, 300, GENERATE(10.0, 0.0, -10.0));
    Link& link = system.add_link(1, 2, -80, 80);
    link.loss_per_mw = GENERATE(0.05, -0.05);
    link.fixed_loss_mw = GENERATE(0.0, -4.0);
    link.from_terminal = {0, -10, 10, 1};
    const OpfSolution solution = solve_opf(system.network, {}, {});
    REQUIRE(solution.converged());
    CHECK(solution.point.generation_mva.front().real() == Approx(52.5));
}

} // namespace gridrisk::testing
