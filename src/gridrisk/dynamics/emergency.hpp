#pragma once

#include "gridrisk/dynamics/relays.hpp"
#include "gridrisk/dynamics/trajectory.hpp"

namespace gridrisk {

struct EmergencySettings {
    double duration_s = 300; ///< At most.
    double sample_s = 0.1;
    /// The grid has settled when no state has moved by this for `settling_window_s`; 0 for never.
    double settled_within_pu = 2e-4;
    double collapse_load_share = 0.5; ///< Losing more than this is a collapse.
    RelaySettings relays{};
};

inline constexpr double settling_window_s = 5;

enum class EmergencyEnd : std::int32_t { settled, unsettled, collapsed };

std::string_view name_of(EmergencyEnd end);

/// How an emergency went. After a collapse the last event says why, and the state is the last one known.
struct Aftermath {
    EmergencyEnd end = EmergencyEnd::unsettled;
    double end_s = 0;
    std::int64_t steps = 0;
    std::vector<Event> events;
    GridState state;

    static auto members(auto& self) {
        return std::tie(self.end, self.end_s, self.steps, self.events, self.state);
    }
};

struct EmergencyRun {
    Aftermath aftermath;
    Trajectory trajectory; ///< A sample at the instant of a switching shows the grid after it.

    static auto members(auto& self) { return std::tie(self.aftermath, self.trajectory); }
};

/// From the grid's initial state, through the disturbances and what the relays make of them.
EmergencyRun simulate_emergency(const DynamicGrid& grid, const std::vector<Disturbance>& disturbances,
                                const EmergencySettings& settings);

} // namespace gridrisk
