#pragma once

#include "gridrisk/io/settings.hpp"

namespace gridrisk {

/// Every key that a study may have.
std::span<const StudyKey> study_keys();

} // namespace gridrisk
