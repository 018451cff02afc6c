#pragma once

#include "gridrisk/io/settings.hpp"

namespace gridrisk {

std::vector<StudyKey> opf_keys();

} // namespace gridrisk
