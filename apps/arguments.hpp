#pragma once

#include "gridrisk/engine/command.hpp"

#include <string>

namespace gridrisk {

struct Invocation {
    const Command* command = nullptr; ///< Null if there is only `text` to print: the help or the version.
    Request request = {};
    double time_limit_seconds = 0; ///< From the program's start; 0 for none.
    std::string text = {};
};

/// Reads a command line that is made from the list of commands. Throws `InputError` on bad usage.
Invocation parse_arguments(int argc, const char* const* argv);

} // namespace gridrisk
