#pragma once

#include "gridrisk/io/settings.hpp"

namespace gridrisk {

std::vector<StudyKey> loading_keys();

} // namespace gridrisk
