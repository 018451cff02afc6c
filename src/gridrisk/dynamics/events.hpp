#pragma once

#include "gridrisk/grid/network.hpp"

namespace gridrisk {

struct GridElement {
    enum class Kind : std::int32_t { none, bus, branch, generator, load };

    Kind kind = Kind::none;
    std::int32_t index = 0; ///< A position in the case's tables. A load goes by its bus.

    static GridElement bus(BusIndex at) { return {Kind::bus, position(at)}; }
    static GridElement load(BusIndex at) { return {Kind::load, position(at)}; }
    static GridElement branch(BranchIndex at) { return {Kind::branch, position(at)}; }
    static GridElement generator(GeneratorIndex at) { return {Kind::generator, position(at)}; }
    bool operator==(const GridElement&) const = default;
};

enum class EventKind : std::int32_t { fault, clear, trip, shed, dark, island, collapse };

enum class EventCause : std::int32_t {
    scenario,
    overload,
    under_voltage,
    over_voltage,
    under_frequency,
    over_frequency,
    out_of_step,
    separation,
    load_lost,
    no_solution,
};

/// What a scenario does to the grid: a fault, its clearing, or a trip.
struct Disturbance {
    double time_s = 0;
    EventKind kind = EventKind::trip;
    GridElement element;
    double fault_reactance_pu = 0;
};

struct EmergencyScenario {
    std::string name;
    std::vector<Disturbance> disturbances; ///< In order of time.
};

struct Event {
    double time_s = 0;
    EventKind kind = EventKind::trip;
    EventCause cause = EventCause::scenario;
    GridElement element;
    /// What a branch carried or a unit's turbine gave; else the nominal load that was lost, or that an island
    /// holds.
    double mw = 0;
};

std::string_view name_of(EventKind kind);
std::string_view name_of(EventCause cause);
/// `branch:3` and `generator:7` by row of the case; `bus:101` and `load:101` by the bus's own number.
std::string name_of(GridElement element, const Network& network);

} // namespace gridrisk
