#pragma once

#include "arguments.hpp"
#include "shared_options.hpp"

namespace gridrisk {

void add_outages(CLI::App& program, CommonOptions& common, Command& chosen);

} // namespace gridrisk
