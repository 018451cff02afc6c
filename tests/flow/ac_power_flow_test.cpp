#include "gridrisk/flow/ac_newton.hpp"
#include "gridrisk/flow/dc_power_flow.hpp"
#include "support/ac_checks.hpp"
#include "support/feeder.hpp"

#include <catch2/catch.hpp>

#include <cmath>

using namespace gridrisk;
using namespace gridrisk::testing;

namespace {

Approx near(double value, double margin = 1e-6) {
    return Approx(value).margin(margin).epsilon(0);
}

AcFlow solved(const Network& network, const AcFlowOptions& options = {}) {
    AcFlow flow = AcPowerFlow(network, options).solve();
    REQUIRE(flow.converged);
    CHECK(circuit_error_mva(network, flow) < 1e-5);
    return flow;
}

} // namespace

TEST_CASE("the AC power flow of a feeder equals its closed form, up to the nose") {
    const double load_mw = GENERATE(100.0, 300.0, 460.0);
    const AcFlow flow = solved(feeder(load_mw, 30).network);
    const double voltage = feeder_voltage(load_mw / 100, 0.3);
    CHECK(flow.voltage_pu.back() == near(voltage, 1e-8));
    CHECK(flow.angle_rad.back() == near(-std::asin(load_mw / 100 * 0.1 / voltage), 1e-8));
    CHECK(flow.generation_mva.front().real() == near(load_mw));
}

TEST_CASE("stored voltages near the low root do not hide the high one") {
    SmallSystem system = feeder(100, 30);
    system.bus(2).voltage_pu = 0.11;
    system.bus(2).angle_rad = -1.2;
    CHECK(solved(system.network).voltage_pu.back() == near(feeder_voltage(1, 0.3)));
}

TEST_CASE("a load beyond the nose does not converge, and its bus is named") {
    SmallSystem system = feeder(700, 0);
    system.add_bus(10);
    system.add_branch(1, 3);
    const AcFlow flow = AcPowerFlow(system.network).solve();
    CHECK_FALSE(flow.converged);
    REQUIRE_FALSE(flow.worst_buses.empty());
    CHECK(flow.worst_buses.front().bus == BusIndex{1});
    // The nose is at 500 MW, so the nearest solvable load is between 100 and 200 MVA away.
    CHECK(std::abs(flow.worst_buses.front().power_mva) == near(150, 60));
}

TEST_CASE("the derivatives of the bus powers equal finite differences") {
    const BusAdmittance y = bus_admittance(six_bus_mesh().network);
    const auto powers = [&](const std::vector<Complex>& voltage) {
        std::vector<Complex> power(voltage.size());
        bus_powers(y, voltage, power);
        return power;
    };
    std::vector<Complex> voltage(6);
    for (int bus = 0; bus < 6; ++bus) {
        voltage[bus] = std::polar(0.93 + 0.03 * bus, 0.2 * std::sin(3 * bus));
    }
    std::vector<PairBlock> blocks(y.value.size());
    power_derivatives(y, voltage, powers(voltage), blocks);
    constexpr double step = 1e-6;
    for (int row = 0; row < 6; ++row) {
        for (int entry = y.row_start[row]; entry < y.row_start[row + 1]; ++entry) {
            for (const auto& [unknown, change] : {std::pair{0, Complex(0, step)}, {1, Complex(step, 0)}}) {
                std::vector<Complex> up = voltage;
                std::vector<Complex> down = voltage;
                up[y.column[entry]] *= std::exp(change);
                down[y.column[entry]] /= std::exp(change);
                const Complex slope = (powers(up)[row] - powers(down)[row]) / (2 * step);
                CHECK(blocks[entry][0][unknown] == near(slope.real(), 1e-7));
                CHECK(blocks[entry][1][unknown] == near(slope.imag(), 1e-7));
            }
        }
    }
}

TEST_CASE("a block matrix with a singular pivot is solved with pivoting") {
    BlockLu factors({0, 2, 4}, {0, 1, 0, 1});
    const PairBlock swap{Pair{0, 2}, Pair{4, 0}};
    const PairBlock flat{Pair{1, 1}, Pair{1, 1}};
    REQUIRE(factors.factorise(std::vector{flat, swap, swap, flat}));
    CHECK(factors.used_pivoting());
    std::vector<Pair> values{{11, 15}, {11, 11}};
    factors.solve(values);
    for (int at = 0; at < 4; ++at) {
        CHECK(values[at / 2][at % 2] == near(at + 1, 1e-12));
    }
    CHECK_FALSE(factors.factorise(std::vector{flat, flat, flat, flat}));
}

TEST_CASE("an AC outage equals a fresh power flow of the changed network, in any order") {
    SmallSystem system = six_bus_mesh();
    system.add_bus(12);
    system.add_branch(6, 7);
    AcFlowOptions options{.reactive_limits = GENERATE(false, true)};
    system.unit(2).max_mvar = 20;
    if (GENERATE(false, true)) {
        options.slack_weights = {1, 2, 3};
    }
    AcPowerFlow solver(system.network, options);
    const AcFlow intact = solver.solve();
    std::vector<AcOutage> outages{trip({}, {1}), trip({}, {3}), trip({2, 5}), {{}, {BusIndex{4}}}};
    for (int row = 1; row <= 11; ++row) {
        outages.emplace_back(trip({row}));
    }
    const AcFlow first = solver.solve(outages.front(), intact);
    for (const AcOutage& outage : outages) {
        const AcFlow flow = solver.solve(outage, intact);
        const Network changed = network_after(system.network, outage, false);
        const AcFlow fresh = solved(changed, options);
        REQUIRE(flow.converged);
        CHECK(circuit_error_mva(changed, flow) < 1e-5);
        for (const BusIndex bus : changed.buses.indices()) {
            CHECK(flow.voltage_pu[bus] == near(fresh.voltage_pu[bus]));
        }
        CHECK(flow.losses_mw == near(fresh.losses_mw, 1e-5));
        CHECK(flow.dark_load_mw == (outage == trip({11}) ? 12 : 0));
    }
    CHECK(solver.solve(outages.front(), intact).angle_rad == first.angle_rad);
}

TEST_CASE("a shared slack moves the units in proportion to their weights") {
    const SmallSystem system = six_bus_mesh();
    const AcFlow flow = solved(system.network, {.slack_weights = {0, 1, 3}});
    CHECK(flow.generation_mva.at(0).real() == 70);
    CHECK(flow.generation_mva.at(2).real() - 60 == near(3 * (flow.generation_mva.at(1).real() - 50)));
    CHECK(flow.iterations <= 5);
}

TEST_CASE("a unit at its reactive limit gives up its voltage") {
    SmallSystem system = feeder(100, 80);
    system.bus(2).type = BusType::generator;
    for (const double max_mvar : {10.0, 20.0}) {
        Generator& unit = system.add_unit(2, 10, 10);
        unit.min_mvar = 0;
        unit.max_mvar = max_mvar;
    }
    const AcFlow unlimited = solved(system.network);
    CHECK(unlimited.voltage_pu.back() == 1);
    CHECK(unlimited.generation_mva.at(2).imag() == near(2 * unlimited.generation_mva.at(1).imag()));
    const AcFlow limited = solved(system.network, {.reactive_limits = true});
    CHECK(limited.role.back() == BusRole::at_most_mvar);
    CHECK(limited.generation_mva.at(2).imag() == near(20));
    CHECK(limited.voltage_pu.back() == near(feeder_voltage(1, 0.5), 1e-8));
}

TEST_CASE("a unit leaves its reactive limit when its neighbour's limit relieves it") {
    SmallSystem system = six_bus_mesh();
    system.unit(2).voltage_setpoint_pu = 1.1;
    system.unit(2).max_mvar = 20;
    system.unit(3).voltage_setpoint_pu = 1;
    system.unit(3).min_mvar = -15;
    REQUIRE(solved(system.network).generation_mva.at(2).imag() < -15);
    const AcFlow flow = solved(system.network, {.reactive_limits = true});
    CHECK(flow.role.at(1) == BusRole::at_most_mvar);
    CHECK(flow.role.at(2) == BusRole::regulated);
    CHECK(flow.generation_mva.at(2).imag() > -15);
}

TEST_CASE("each island gets a reference, and one without a unit is dark") {
    SmallSystem system = feeder(100, 30);
    for (const double load_mw : {0.0, 200.0, 0.0, 7.0}) {
        system.add_bus(load_mw);
    }
    system.add_branch(3, 4);
    system.add_branch(5, 4);
    system.add_unit(3, 50, 10);
    system.add_unit(5, 300, 10);
    system.bus(1).type = BusType::generator;
    system.bus(2).type = BusType::reference;
    const AcFlow flow = solved(system.network);
    CHECK(flow.references == std::vector{BusIndex{0}, BusIndex{4}});
    CHECK(flow.voltage_pu.at(1) == near(feeder_voltage(1, 0.3)));
    CHECK(flow.voltage_pu.at(3) == near(feeder_voltage(2, 0)));
    CHECK(flow.dark_load_mw == 7);
}

TEST_CASE("ties hold their ends at one voltage, and a loop of them divides the flow") {
    SmallSystem system = feeder(0, 0);
    system.add_bus(0);
    system.add_bus(90).load_mvar = 30;
    system.add_branch(2, 3, 0);
    system.add_branch(3, 4, 0);
    system.add_branch(2, 4, 0);
    AcPowerFlow solver(system.network);
    const AcFlow flow = solved(system.network);
    CHECK(flow.voltage_pu.at(3) == near(feeder_voltage(0.9, 0.3), 1e-8));
    CHECK(std::abs(flow.voltage(BusIndex{1}) - flow.voltage(BusIndex{3})) < 1e-11);
    CHECK(flow.branch_mva.at(3).from.real() == near(60, 1e-4));
    CHECK(solver.solve(trip({4}), flow).branch_mva.at(1).from.real() == near(90, 1e-4));
    CHECK(dc_power_flow(system.network, {}, {}).branch_mva.at(3).from.real() == near(60, 1e-4));
}

TEST_CASE("an ideal transformer between two units keeps its ratio") {
    SmallSystem system = feeder(50, 10);
    system.branch(1).reactance_pu = 0;
    system.branch(1).tap = 1.05;
    system.branch(1).shift_rad = 0.1;
    system.bus(2).type = BusType::generator;
    system.add_unit(2, 100, 10).voltage_setpoint_pu = 1.02;
    const AcFlow flow = solved(system.network);
    CHECK(flow.voltage_pu.back() == near(1 / 1.05, 1e-10));
    CHECK(flow.angle_rad.back() == near(-0.1, 1e-10));
}

TEST_CASE("a link delivers its flow less its losses, and its terminal holds a voltage") {
    SmallSystem system = feeder(150, 30);
    Link& link = system.add_link(1, 2, 0, 100);
    link.flow_mw = 53;
    link.fixed_loss_mw = 3 - 0.53;
    link.loss_per_mw = 0.01;
    CHECK(solved(system.network).voltage_pu.back() == near(feeder_voltage(1, 0.3)));
    link.to_terminal = {0, -100, 100, 1.01};
    const AcFlow flow = solved(system.network);
    CHECK(flow.voltage_pu.back() == 1.01);
    CHECK(flow.generation_mva.front().real() == near(153));
}

TEST_CASE("the DC power flow of a triangle with a phase shift equals its closed form") {
    SmallSystem system = triangle();
    system.branch(3).shift_rad = 0.03;
    const AcFlow flow = dc_power_flow(system.network, {}, {});
    REQUIRE(flow.converged);
    CHECK(flow.branch_mva.at(2).from.real() == near(60 - 100 * 0.03 / 0.3));
    CHECK(flow.angle_rad.at(2) == near(-0.08));
    CHECK(flow.generation_mva.front().real() == near(90));
    CHECK(dc_power_flow(system.network, trip({3}), {}).branch_mva.front().from.real() == near(90));
    system.branch(3).reactance_pu = -0.2;
    CHECK_FALSE(dc_power_flow(system.network, {}, {}).converged);
}

TEST_CASE("the DC power flow divides a flow around zero reactances as equal ones would") {
    SmallSystem system = triangle();
    for (Branch& branch : system.network.branches) {
        branch.reactance_pu = 0;
    }
    system.add_bus(30);
    system.add_branch(3, 4, 0.2);
    system.bus(1).angle_rad = 0.5;
    const AcFlow flow = dc_power_flow(system.network, {}, {});
    REQUIRE(flow.converged);
    CHECK(flow.branch_mva.at(0).from.real() == near(40));
    CHECK(flow.branch_mva.at(2).from.real() == near(80));
    CHECK(flow.angle_rad.at(2) == near(0.5));
    CHECK(flow.angle_rad.at(3) == near(0.5 - 0.3 * 0.2));
}
