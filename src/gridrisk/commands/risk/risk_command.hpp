#pragma once

#include "gridrisk/study/command.hpp"

#include <cstdint>
#include <optional>

namespace gridrisk {

struct RiskOptions {
    std::optional<std::string> hours;   ///< `FIRST:LAST`, from 1 and inclusive.
    std::int64_t verify = 0;            ///< Cells to solve again.
    std::optional<std::string> explain; ///< `HOUR,OUTAGE`: show this cell and do nothing else.
};

/// Collective, and needs an `MpiSession`. Rank 0 prints, and returns the status that counts.
ExitStatus run_risk(const CommonOptions& common, const RiskOptions& options);

} // namespace gridrisk
