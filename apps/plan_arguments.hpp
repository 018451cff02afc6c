#pragma once

#include "arguments.hpp"
#include "shared_options.hpp"

namespace gridrisk {

/// `init` and `plan`, with which a new user starts.
void add_plan_commands(CLI::App& program, CommonOptions& common, Command& chosen);

} // namespace gridrisk
