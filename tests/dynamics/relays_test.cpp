#include "dynamics/small_grids.hpp"
#include "gridrisk/dynamics/switching.hpp"

namespace gridrisk::testing {
namespace {

std::vector<Event> caused_by(const Aftermath& aftermath, EventCause cause) {
    std::vector<Event> events = aftermath.events;
    std::erase_if(events, [&](const Event& event) { return event.cause != cause; });
    return events;
}

/// 100 MW over two lines from an infinite bus, which has 200 MW of its own.
GridSketch feeder(double rating_mva) {
    GridSketch sketch;
    sketch.bus(200, 0);
    sketch.bus(100, 0);
    sketch.line(0, 1, 0.05, rating_mva);
    sketch.line(0, 1, 0.05, rating_mva);
    sketch.infinite_bus(0);
    return sketch;
}

/// One machine with no governor and no damping, whose frequency falls in a straight line.
GridSketch short_of_power() {
    GridSketch sketch;
    sketch.settings.recovery = {Recovery{1, 0, 0}, Recovery{1, 0, 0}};
    sketch.bus(100, 0);
    MachineData& kept = sketch.unit(0, 85, 170);
    kept.inertia_s = 5;
    kept.droop_pu = kept.damping_pu = 0;
    sketch.unit(0, 15, 20);
    return sketch;
}

} // namespace

TEST_CASE("an overloaded line trips after its delay, and what it fed goes dark") {
    const DynamicGrid grid = feeder(60).build();
    const Aftermath end = simulate_emergency(grid, {trip(1, branch_at(0))}, {}).aftermath;
    REQUIRE(end.events.size() == 3);
    CHECK(end.events[0].mw == Approx(50));
    CHECK(end.events[1].cause == EventCause::overload);
    CHECK(end.events[1].element == branch_at(1));
    CHECK(end.events[1].time_s == Approx(6).margin(1e-9));
    CHECK(end.events[2].kind == EventKind::dark);
    CHECK(end.events[2].mw == 100);
    CHECK(end.end == EmergencyEnd::settled);
    const Damage damage = assess_damage(grid, end.state);
    CHECK(std::tuple(damage.branches, damage.units, damage.loads, damage.buses) == std::tuple(2, 0, 1, 1));
    CHECK(damage.load_share == Approx(1.0 / 3));

    EmergencySettings strict;
    strict.collapse_load_share = 0.3;
    const Aftermath collapsed = simulate_emergency(grid, {trip(1, branch_at(0))}, strict).aftermath;
    CHECK(collapsed.end == EmergencyEnd::collapsed);
    CHECK(collapsed.events.back().cause == EventCause::load_lost);
    CHECK(collapsed.end_s == Approx(6));
}

TEST_CASE("a relay that the starting power flow picks up is blocked") {
    const Aftermath end = simulate_emergency(feeder(30).build(), {}, {}).aftermath;
    CHECK(end.events.empty());
    CHECK(end.end == EmergencyEnd::settled);
}

TEST_CASE("a relay resets when its quantity returns") {
    std::vector<Disturbance> two_dips = fault(1, 1, 2.9, 0.05);
    std::ranges::copy(fault(1, 4, 2.9, 0.05), std::back_inserter(two_dips));
    CHECK(caused_by(simulate_emergency(feeder(0).build(), two_dips, {}).aftermath, EventCause::under_voltage)
              .empty());
}

TEST_CASE("under-voltage shedding goes on in steps while the voltage is low") {
    const Aftermath end = simulate_emergency(feeder(0).build(), fault(1, 1, 20, 0.05), {}).aftermath;
    const auto steps = caused_by(end, EventCause::under_voltage);
    REQUIRE(steps.size() == 4);
    for (double time_s = 4; const Event& step : steps) {
        CHECK(step.time_s == Approx(time_s));
        CHECK(step.mw == Approx(25));
        time_s += 3;
    }
    CHECK(steps.back().kind == EventKind::trip);
}

TEST_CASE("under-frequency stages act at the times that the swing equation gives") {
    EmergencySettings settings;
    settings.duration_s = 20;
    const Aftermath end =
        simulate_emergency(short_of_power().build(), {trip(1, unit_at(1))}, settings).aftermath;
    const double hz_per_mw_s = 60.0 / (2 * 5 * 200);
    const double first_s = 1 + 0.7 / (15 * hz_per_mw_s) + 0.2;
    const double second_s = first_s + (1.1 - 0.7 - 0.2 * 15 * hz_per_mw_s) / (5 * hz_per_mw_s) + 0.2;
    const auto stages = caused_by(end, EventCause::under_frequency);
    REQUIRE(stages.size() == 2);
    CHECK(stages[0].time_s == Approx(first_s).margin(1e-4));
    CHECK(stages[1].time_s == Approx(second_s).margin(1e-4));
    CHECK(stages[1].mw == Approx(10));
}

TEST_CASE("without shedding the last unit trips on frequency, and that is a collapse") {
    EmergencySettings settings;
    settings.relays.under_frequency_drops_hz = {};
    const Aftermath end =
        simulate_emergency(short_of_power().build(), {trip(1, unit_at(1))}, settings).aftermath;
    CHECK(end.end == EmergencyEnd::collapsed);
    CHECK(end.end_s == Approx(1 + 3 / (15 * 60.0 / 2000) + 1).margin(1e-4));
    REQUIRE(caused_by(end, EventCause::under_frequency).size() == 1);
    CHECK(caused_by(end, EventCause::under_frequency).front().element == unit_at(0));
}

TEST_CASE("each island settles at a frequency of its own") {
    GridSketch sketch;
    sketch.bus(50, 0);
    sketch.bus(100, 0);
    sketch.line(0, 1, 0.1);
    sketch.unit(0, 70, 170);
    sketch.unit(1, 80, 340);
    const EmergencyRun run = simulate_emergency(sketch.build(), {trip(1, branch_at(0))}, {});
    CHECK(run.aftermath.end == EmergencyEnd::settled);
    CHECK(run.aftermath.events.back().kind == EventKind::island);
    const auto& machines = run.aftermath.state.machines;
    CHECK(machines[0].slip_hz == Approx(60 * 20 / (200 * 21.0)).margin(1e-3));
    CHECK(machines[1].slip_hz == Approx(-60 * 20 / (400 * 21.0)).margin(1e-3));
    CHECK(machines[0].angle_rad == Approx(0).margin(1e-6));
    CHECK(machines[1].angle_rad == Approx(0).margin(1e-6));
}

TEST_CASE("generator protection trips a unit that loses step, voltage or its load") {
    GridSketch sketch = feeder(0);
    MachineData& machine = sketch.unit(1, 150, 170);
    std::vector<Disturbance> disturbances;
    EventCause cause{};
    SECTION("step") {
        disturbances = fault(1, 1, 0.6, 1e-4);
        cause = EventCause::out_of_step;
    }
    SECTION("voltage") {
        machine.inertia_s = 1000;
        disturbances = fault(1, 1, 1.5, 0.03);
        cause = EventCause::under_voltage;
    }
    SECTION("load") {
        disturbances = {trip(1, branch_at(0)), trip(1, branch_at(1)),
                        trip(1, GridElement::load(BusIndex{1}))};
        cause = EventCause::over_frequency;
    }
    const Aftermath end = simulate_emergency(sketch.build(), disturbances, {}).aftermath;
    REQUIRE(caused_by(end, cause).size() == 1);
    CHECK(caused_by(end, cause).front().element == unit_at(1));
    CHECK(end.end == EmergencyEnd::settled);
}

TEST_CASE("tripping a bus takes its branches and units") {
    const DynamicGrid grid = ring().build();
    const Aftermath end = simulate_emergency(grid, {trip(0, GridElement::bus(BusIndex{2}))}, {}).aftermath;
    const Damage damage = assess_damage(grid, end.state);
    CHECK(std::tuple(damage.branches, damage.units, damage.buses) == std::tuple(2, 2, 1));
}

} // namespace gridrisk::testing
