#pragma once

#include "gridrisk/study/command.hpp"

#include <optional>

namespace gridrisk {

/// Sequential Monte Carlo. `hours` is `FIRST:LAST`. Collective, and needs an `MpiSession`.
ExitStatus run_simulate(const CommonOptions& common, const std::optional<std::string>& hours);

} // namespace gridrisk
