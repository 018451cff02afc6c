#pragma once

#include "arguments.hpp"

#include <CLI/CLI.hpp>

namespace gridrisk {

void add_schedule(CLI::App& program, CommonOptions& common, Command& chosen);

} // namespace gridrisk
