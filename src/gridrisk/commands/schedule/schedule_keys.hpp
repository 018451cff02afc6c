#pragma once

#include "gridrisk/io/settings.hpp"

namespace gridrisk {

std::vector<StudyKey> schedule_keys();

} // namespace gridrisk
