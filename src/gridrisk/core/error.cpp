#include "gridrisk/core/error.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <cstdio>

namespace gridrisk {

void print_notice(std::string_view kind, std::string_view message) {
    constexpr std::string_view next_line = "\n  ";
    std::string text = fmt::format("{}: ", kind);
    for (std::size_t end = message.find(next_line); end != std::string_view::npos;
         end = message.find(next_line)) {
        text.append(printable(message.substr(0, end))).append(next_line);
        message.remove_prefix(end + next_line.size());
    }
    // One write, so that mpirun cannot split the line. If it fails there is nowhere left to say so.
    std::fputs((text + printable(message) + '\n').c_str(), stderr);
}

} // namespace gridrisk
