#pragma once

#include <string>
#include <vector>

namespace gridrisk {

struct EndedProcess {
    int status = 0; ///< 128 + the signal, if one ended it.
    std::string out;
    std::string err;
};

/// Runs a program with no shell and no standard input, and waits for it. Throws `std::system_error`.
EndedProcess run_child(std::vector<std::string> words);

} // namespace gridrisk
