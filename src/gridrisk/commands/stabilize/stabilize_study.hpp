#pragma once

#include "gridrisk/commands/stabilize/grid_state_file.hpp"
#include "gridrisk/commands/stabilize/machine_sources.hpp"
#include "gridrisk/dynamics/margin_search.hpp"
#include "gridrisk/study/study.hpp"

#include <stdexcept>

namespace gridrisk {

struct StabilizeStudy {
    DynamicGrid grid;
    MachineFleet fleet;
    std::vector<EmergencyScenario> scenarios;
    /// Empty, or the end of each scenario as an earlier run saved it.
    std::vector<Aftermath> saved;
    EmergencySettings emergency;
    bool optimise = true;
    RampSettings ramp;
    SearchSettings search;
};

/// The input is sound, but the grid has no state to start from.
class NoStartingFlow : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Reads the command's keys and files, and adds to the study's inputs and notices. Throws `InputError` or
/// `NoStartingFlow`.
StabilizeStudy read_stabilize_study(Study& study);

} // namespace gridrisk
