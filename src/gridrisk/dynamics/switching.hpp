#pragma once

#include "gridrisk/dynamics/relays.hpp"

namespace gridrisk {

/// Carries out what happens at one instant, and logs whatever has an effect.
class Switching {
public:
    Switching(const DynamicGrid& grid, GridState& state, double time_s, std::vector<Event>& log)
        : grid_(grid), state_(state), time_s_(time_s), log_(log) {}

    void apply(const Disturbance& disturbance);
    void apply(const RelayAction& action);
    /// Logs the buses that have been de-energised, and the islands that have split from a larger one.
    void log_separation(const Dae& before, const Dae& after);

private:
    void trip(GridElement element, EventCause cause);
    void trip_bus(BusIndex bus, EventCause cause);
    void trip_branch(BranchIndex index, EventCause cause);
    void trip_generator(GeneratorIndex generator, EventCause cause);
    void shed(BusIndex bus, double share, EventCause cause);
    void log(EventKind kind, EventCause cause, GridElement element, double mw = 0);

    const DynamicGrid& grid_;
    GridState& state_;
    double time_s_;
    std::vector<Event>& log_;
};

/// What a state lacks, against the grid's initial one.
struct Damage {
    std::int32_t branches = 0;
    std::int32_t units = 0;
    std::int32_t loads = 0; ///< De-energised, or shed whole.
    std::int32_t buses = 0;
    double load_mw = 0; ///< Nominal, with what is shed in part.
    double load_share = 0;
};

Damage assess_damage(const DynamicGrid& grid, const GridState& state);

} // namespace gridrisk
