#pragma once

#include "gridrisk/ageing/paper_insulation.hpp"
#include "gridrisk/ageing/receding_horizon.hpp"
#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

/// What a monitor reads on a new part and on a worn-out one. Wear is linear in between.
struct WearGauge {
    double new_value = 0;
    double end_value = 1;
};

/// The paper comes first.
struct StressTable {
    std::vector<WearStress> stresses;
    std::vector<WearGauge> gauges; ///< By stress; the paper's is not used.
};

// These throw `InputError`.

/// Adds a stress for each row.
void read_stress_table(TextFile file, StressTable& known, InputLog& log);

/// A row for each action and each stress that it relieves.
std::vector<WearAction> read_action_table(TextFile file, const StressTable& known, InputLog& log);

/// A row for each measurement, of the paper's DP or furans or of another stress, in one of `planning_years`.
std::vector<MeasuredWear> read_wear_measurements(TextFile file, const StressTable& known,
                                                 const PaperInsulation& paper, int planning_years,
                                                 InputLog& log);

} // namespace gridrisk
