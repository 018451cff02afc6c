#pragma once

#include "gridrisk/io/toml/settings.hpp"

#include <vector>

namespace gridrisk {

constexpr double largest_load_factor = 1000;

/// The keys of the network, its load, its operation and its contingencies, which the commands share.
std::vector<StudyKey> study_keys();

} // namespace gridrisk
