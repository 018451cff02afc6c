#include "dynamics/small_grids.hpp"
#include "gridrisk/dynamics/penalties.hpp"

namespace gridrisk::testing {
namespace {

constexpr double pi = std::numbers::pi;

EmergencySettings run_for(double duration_s) {
    EmergencySettings settings;
    settings.duration_s = duration_s;
    settings.settled_within_pu = 0;
    settings.relays.enabled = false;
    return settings;
}

double largest_drift(const Vector& table, std::size_t rows) {
    const std::size_t columns = table.size() / rows;
    double drift = 0;
    for (std::size_t at = 0; at < table.size(); ++at) {
        REQUIRE(std::isfinite(table[at]));
        drift = std::max(drift, std::abs(table[at] - table[at % columns]));
    }
    return drift;
}

/// Far from rest: a load in the corner of its low-voltage rule and one below it, and a limit in its corner.
Vector disturbed(const Dae& dae, Vector& controls) {
    Vector y = dae.pack(dae.grid().initial);
    for (std::size_t at = 0; at < y.size(); ++at) {
        y[at] += 0.02 * std::sin(1.7 * static_cast<double>(at));
    }
    for (const auto& [bus, factor] : {std::pair{1, 0.62}, std::pair{5, 0.3}}) {
        y[dae.find(BusIndex{bus})->at] *= factor;
        y[dae.find(BusIndex{bus})->at + 1] *= factor;
    }
    const Dae::LiveMachine& first = dae.machines().front();
    const Machine& machine = dae.grid().machines.front();
    controls[0] = Dae::voltage_pu(y, first.bus_at) + (machine.field_limit.most + 0.04) / machine.exciter_gain;
    controls[1] =
        machine.turbine_limit.most + 0.004 + machine.governor_per_hz * y[first.at + MachineState::slip_slot];
    controls.back() = 0.7;
    return y;
}

/// Of a function of y and the controls, by entry `at` of the two joined.
template <class Function>
Vector central_difference(Vector y, Vector controls, std::size_t at, Function function) {
    constexpr double step = 1e-6;
    double& value = at < y.size() ? y[at] : controls[at - y.size()];
    value += step;
    Vector slopes = function(y, controls);
    value -= 2 * step;
    const Vector below = function(y, controls);
    for (std::size_t row = 0; row < slopes.size(); ++row) {
        slopes[row] = (slopes[row] - below[row]) / (2 * step);
    }
    return slopes;
}

} // namespace

TEST_CASE("an undisturbed grid stays put") {
    GridSketch sketch = ring();
    sketch.bus(10, 2);
    sketch.line(5, 6, 0);
    const DynamicGrid grid = sketch.build();
    const Trajectory path = simulate_emergency(grid, {}, run_for(100)).trajectory;
    REQUIRE(path.time_s.size() == 1001);
    for (const Vector* table : {&path.voltage_pu, &path.frequency_hz, &path.angle_deg, &path.loading}) {
        CHECK(largest_drift(*table, path.time_s.size()) < 1e-8);
    }
    // The shunts that balance the buses would hide a wrong start, so they must be the case's own: none.
    for (const Complex shunt : grid.shunt) {
        CHECK(std::abs(shunt) < 1e-7);
    }
}

TEST_CASE("the Jacobian of the dynamics equals finite differences") {
    const DynamicGrid grid = ring().build();
    GridState state = grid.initial;
    state.fault_susceptance[BusIndex{3}] = -2;
    state.closed[BranchIndex{1}] = state.closed[BranchIndex{2}] = 0; // Two islands.
    const Dae dae(grid, state);
    REQUIRE(dae.island_count() == 2);
    Vector controls = state.controls;
    const Vector y = disturbed(dae, controls);
    const auto rates = [&](const Vector& at, const Vector& with) {
        Vector result(at.size());
        dae.evaluate(at, with, result);
        return result;
    };

    constexpr double c = 3;
    const ColumnPattern& pattern = dae.pattern();
    Vector values(pattern.row.size());
    dae.iteration_matrix(y, controls, c, values);
    for (int column = 0; column < dae.size(); ++column) {
        Vector analytic(y.size());
        analytic[column] = column < dae.differential_size() ? c : 0;
        for (auto entry = pattern.start[column]; entry < pattern.start[column + 1]; ++entry) {
            analytic[pattern.row[entry]] -= values[entry];
        }
        CHECK_THAT(analytic,
                   Catch::Approx(central_difference(y, controls, column, rates)).margin(1e-6).epsilon(1e-7));
    }

    Vector by_controls(controls.size());
    dae.add_control_slopes(y, controls, y, 1, by_controls);
    for (std::size_t control = 0; control < controls.size(); ++control) {
        const Vector slopes = central_difference(y, controls, y.size() + control, rates);
        CHECK(by_controls[control] ==
              Approx(std::inner_product(y.begin(), y.end(), slopes.begin(), 0.0)).margin(1e-6).epsilon(1e-7));
    }
}

TEST_CASE("the slopes of the penalties and the limits equal finite differences") {
    const DynamicGrid grid = ring().build();
    const Dae dae(grid, grid.initial);
    Vector controls = grid.initial.controls;
    const Vector y = disturbed(dae, controls);
    const PathLimits limits{{{-10, -0.7, -0.02}}, {{10, 0.04, 0.02}}};
    const auto all_terms = [&](const Vector& at, const Vector& with) {
        Vector terms;
        for (const Quantity quantity : all_quantities) {
            terms.push_back(penalty({dae, at, with}, quantity, {}));
        }
        terms.push_back(limit_terms({dae, at, with}, limits));
        return terms;
    };
    const Vector terms = all_terms(y, controls);
    for (std::size_t term = 0; term < terms.size(); ++term) {
        REQUIRE(terms[term] > 0);
        Vector slopes(y.size() + controls.size());
        if (term < all_quantities.size()) {
            add_penalty_slopes({dae, y, controls}, all_quantities.at(term), {}, 1, slopes);
        } else {
            add_limit_slopes({dae, y, controls}, limits, 1, slopes);
        }
        for (std::size_t at = 0; at < slopes.size(); ++at) {
            CHECK(slopes[at] == Approx(central_difference(y, controls, at, all_terms)[term])
                                    .margin(1e-7 * terms[term])
                                    .epsilon(1e-4));
        }
    }
}

TEST_CASE("the penalties are the paper's cubes") {
    GridSketch sketch;
    sketch.bus();
    sketch.bus(60, 0);
    sketch.line(0, 1, 0.5, 50);
    sketch.unit(0, 0, 200, 1.05);
    sketch.unit(1, 0, 200, 0.9);
    const DynamicGrid grid = sketch.build();
    const Dae dae(grid, grid.initial);
    Vector controls = grid.initial.controls;
    controls.back() = 0.5;
    const Vector y = dae.pack(grid.initial);
    const auto of = [&](Quantity quantity) { return penalty({dae, y, controls}, quantity, {}); };

    const double angle = std::asin(0.6 * 0.5 / (1.05 * 0.9));
    const double sent_mva = 100 * std::hypot(0.6, (1.05 * 1.05 - 1.05 * 0.9 * std::cos(angle)) / 0.5);
    CHECK(of(Quantity::voltage) == Approx(std::hypot(std::pow(0.05 / 0.075, 3), std::pow(0.1 / 0.075, 3))));
    CHECK(of(Quantity::line) == Approx(std::pow(sent_mva / 50, 3)));
    CHECK(of(Quantity::load) == Approx(10 * 0.125));
    CHECK(of(Quantity::frequency) == 0);
    CHECK(of(Quantity::overload) == Approx(std::pow((sent_mva / 50 - 0.9) / 0.1, 3)));
    CHECK(of(Quantity::unserved) == Approx(20 * 0.5));
}

TEST_CASE("the critical clearing time of one machine is the equal-area value") {
    const double frequency_hz = GENERATE(50, 60);
    constexpr double power = 0.9;
    constexpr double line_x = 0.4;
    constexpr double machine_x = 0.3; // On 100 MVA, like the next.
    constexpr double inertia_s = 5;
    GridSketch sketch;
    sketch.settings.frequency_hz = frequency_hz;
    sketch.settings.tolerance = 1e-8;
    sketch.bus();
    sketch.bus();
    sketch.line(0, 1, line_x);
    sketch.infinite_bus(0);
    MachineData& machine = sketch.unit(1, 100 * power, 200);
    machine.model = MachineModel::classical;
    machine.base_mva = 200;
    machine.inertia_s = inertia_s / 2;
    machine.xd_transient_pu = machine_x * 2;
    machine.damping_pu = machine.damper_pu = machine.droop_pu = 0;
    const DynamicGrid grid = sketch.build();

    // The fault takes all electrical power away, and clearing it restores the first network.
    const Complex terminal = std::polar(1.0, std::asin(power * line_x));
    const double start = std::arg(terminal + (terminal - 1.0) * (machine_x / line_x));
    const double critical = std::acos((pi - 2 * start) * std::sin(start) - std::cos(start));
    const double expected_s = std::sqrt(4 * inertia_s * (critical - start) / (2 * pi * frequency_hz * power));

    const auto end_after = [&](double clearing_s) {
        return simulate_emergency(grid, fault(1, 0.1, clearing_s, 1e-6), run_for(4)).aftermath;
    };
    CHECK(end_after(expected_s - 1e-5).end == EmergencyEnd::unsettled);
    const Aftermath late = end_after(expected_s + 1e-5);
    CHECK(late.end == EmergencyEnd::collapsed);
    CHECK(late.events.back().cause == EventCause::out_of_step);
    CHECK(late.events.back().element == unit_at(1));
}

TEST_CASE("frequency settles where droop and damping make up for a lost unit") {
    const double droop_pu = GENERATE(0.0, 0.04);
    GridSketch sketch;
    sketch.bus(100, 10);
    MachineData& kept = sketch.unit(0, 90, 170);
    kept.droop_pu = droop_pu;
    kept.damping_pu = 2;
    sketch.unit(0, 10, 20);
    const Trajectory path =
        simulate_emergency(sketch.build(), {trip(1, unit_at(1))}, run_for(250)).trajectory;
    const double stiffness_mw = 200 * (2 + (droop_pu > 0 ? 1 / droop_pu : 0));
    CHECK(path.frequency_hz[path.frequency_hz.size() - 2] ==
          Approx(60 * (1 - 10 / stiffness_mw)).margin(1e-4));
    CHECK(std::isnan(path.frequency_hz.back()));
}

TEST_CASE("a turbine gives no more than its limit") {
    GridSketch sketch;
    sketch.bus(100, 0);
    MachineData& kept = sketch.unit(0, 80, 85);
    kept.damping_pu = 10;
    sketch.unit(0, 20, 20);
    const Aftermath end = simulate_emergency(sketch.build(), {trip(1, unit_at(1))}, run_for(200)).aftermath;
    CHECK(end.state.machines[0].torque_pu == Approx(0.855).margin(1e-5));
    CHECK(end.state.machines[0].slip_hz == Approx(-60 * 0.145 / 10).margin(1e-4));
}

TEST_CASE("a load recovers exponentially from a step in voltage") {
    GridSketch sketch;
    sketch.bus();
    sketch.bus(1e-3, 0);
    sketch.line(0, 1, 0.1);
    sketch.infinite_bus(0);
    sketch.settings.recovery[0] = {3, 0.5, 2};
    // A lasting fault of 0.9 p.u. behind the line's 0.1 holds the bus at 0.9.
    const Trajectory path =
        simulate_emergency(sketch.build(), {fault(1, 0, 99, 0.9).front()}, run_for(10)).trajectory;
    for (std::size_t sample = 0; sample < path.time_s.size(); sample += 10) {
        const double expected = std::sqrt(0.9) + (0.81 - std::sqrt(0.9)) * std::exp(-path.time_s[sample] / 3);
        CHECK(path.load_mw[sample] / 1e-3 == Approx(expected).margin(2e-5));
    }
}

TEST_CASE("the flux of an unregulated machine decays with its short-circuit time constant") {
    GridSketch sketch;
    sketch.bus();
    MachineData& machine = sketch.unit(0, 0, 85);
    machine.exciter_gain = 0;
    const double x = machine.xd_pu + 0.2;
    const double x_transient = machine.xd_transient_pu + 0.2;
    const double time_constant_s = machine.field_time_s * x_transient / x;
    const Trajectory path =
        simulate_emergency(sketch.build(), {fault(0, 0, 99, 0.2).front()}, run_for(5)).trajectory;
    for (std::size_t sample = 0; sample < path.time_s.size(); sample += 5) {
        const double current =
            1 / x + (1 / x_transient - 1 / x) * std::exp(-path.time_s[sample] / time_constant_s);
        CHECK(path.voltage_pu[sample] == Approx(0.2 * current).margin(1e-5));
    }
}

} // namespace gridrisk::testing
