#pragma once

#include "gridrisk/study/fleet/asset_tables.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// Reads `health.rates` and each `health.modes.NAME` with its files, which may add to the assets.
/// Throws `InputError`.
std::vector<FailureMode> read_failure_modes(Study& study, const DateStyle& dates, AssetList& assets,
                                            InputLog& log);

} // namespace gridrisk
