#pragma once

#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// For a command that reads no prices, hours or outage rates: what a study assumes about them is only noise.
void drop_unused_notes(Study& study);

} // namespace gridrisk
