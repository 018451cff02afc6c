#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command check_command() {
    return {
        .name = "check",
        .summary = "Read and validate a study, and list what is assumed",
        .page = "commands.md",
        .output = "Write the report to a file",
        .examples = {"gridrisk check configs/demo.toml"},
        .keys = {},
        .perform = [](const Request&) -> Output { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
