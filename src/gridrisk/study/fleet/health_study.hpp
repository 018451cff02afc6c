#pragma once

#include "gridrisk/health/assessment.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

bool has_health(const Settings& settings);

/// Reads the files of the `health` keys, which join the study's inputs. Throws `InputError`.
Fleet read_fleet(Study& study, InputLog& log);

/// Passes on what the assessment assumed and found wanting, with each mode's name.
void log_notices(const Fleet& fleet, std::span<const ModeHealth> health, InputLog& log);

} // namespace gridrisk
