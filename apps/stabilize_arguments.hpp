#pragma once

#include "arguments.hpp"

#include <CLI/CLI.hpp>

namespace gridrisk {

void add_stabilize(CLI::App& program, CommonOptions& common, Command& chosen);

} // namespace gridrisk
