#pragma once

#include "gridrisk/commands/stabilize/stabilize_outcome.hpp"

namespace gridrisk {

/// The elements that name the columns of the trajectories, and the machine data in force.
void write_dynamic_grid(ResultWriter& file, const StabilizeStudy& study);

void write_emergency(ResultWriter& file, const DynamicGrid& grid, std::size_t scenario,
                     const EmergencyRun& run);
void write_replays(ResultWriter& file, std::size_t scenario, const Stabilization& found);

/// The tables whose rows span the scenarios.
void write_stabilize_tables(ResultWriter& file, const DynamicGrid& grid,
                            const std::vector<ScenarioOutcome>& outcomes);

} // namespace gridrisk
