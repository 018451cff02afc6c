#pragma once

#include "gridrisk/health/assessment.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// Writes the group `/health`.
void write_health(ResultWriter& file, const Fleet& fleet, std::span<const ModeHealth> health);

/// `ASSET: MODE`, which names a row of the curves.
std::string curve_name(const Asset& asset, const FailureMode& mode);

} // namespace gridrisk
