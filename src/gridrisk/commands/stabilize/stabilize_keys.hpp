#pragma once

#include "gridrisk/io/settings.hpp"

namespace gridrisk {

std::vector<StudyKey> stabilize_keys();

} // namespace gridrisk
