#pragma once

#include "arguments.hpp"
#include "shared_options.hpp"

namespace gridrisk {

/// `export` and `report`, which read a result.
void add_result_commands(CLI::App& program, Command& chosen);

} // namespace gridrisk
