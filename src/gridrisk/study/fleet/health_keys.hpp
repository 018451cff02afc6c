#pragma once

#include "gridrisk/io/settings.hpp"

namespace gridrisk {

std::vector<StudyKey> health_keys();

} // namespace gridrisk
