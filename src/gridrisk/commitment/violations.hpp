#pragma once

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/grid/power_system.hpp"

namespace gridrisk {

struct ScheduleBreach {
    int hour = 0; ///< Of the study.
    GeneratorIndex generator{};
    std::string text; ///< Follows the generator's name, as in `stops after 2 hours on; expected 4 or more`.
};

/// Where `setup.given` breaks a unit's rules, in order of time. With none, it can be dispatched.
std::vector<ScheduleBreach> find_violations(const PowerSystem& system, const CommitmentSetup& setup);

} // namespace gridrisk
