#pragma once

#include "gridrisk/commands/stabilize/machine_files.hpp"
#include "gridrisk/dynamics/emergency.hpp"
#include "gridrisk/dynamics/margin_search.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

std::vector<StudyKey> stabilize_keys();

/// What the keys say.
struct StabilizeSettings {
    /// Throws `InputError`.
    explicit StabilizeSettings(const Settings& keys);

    DynamicsSettings dynamics; ///< But for the frequency and the rating, which the case has a say in.
    MachineDefaults typical;
    EmergencySettings emergency;
    bool optimise;
    RampSettings ramp;
    SearchSettings search;
};

struct StabilizeStudy : StabilizeSettings {
    using StabilizeSettings::StabilizeSettings;

    DynamicGrid grid;
    MachineFleet fleet;
    std::vector<EmergencyScenario> scenarios;
    /// Empty, or the end of each scenario as an earlier run saved it.
    std::vector<Aftermath> saved;
};

/// Reads the command's keys and files, and adds to the study's inputs and notices. Gives nothing if the AC
/// power flow does not converge, as there is then no state to start from. Throws `InputError`.
std::optional<StabilizeStudy> read_stabilize_study(Study& study);

/// Reads timed faults and trips, all of which must be over before `duration_s`. Scenarios come in the order
/// of their first rows. Throws `InputError`.
std::vector<EmergencyScenario> read_event_table(TextFile file, const Network& network, double duration_s,
                                                InputLog& log);

} // namespace gridrisk
