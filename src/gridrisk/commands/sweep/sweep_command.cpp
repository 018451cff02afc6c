#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

using enum KeyType;
Command sweep_command() {
    return {
        .name = "sweep",
        .summary = "Run a command over lists or ranges of study keys",
        .page = "sweeps.md",
        .examples = {"gridrisk sweep x"},
        .keys = {{"sweep.command", text, "risk"},
                 {"sweep.vary", texts, "[]"},
                 {"sweep.samples", whole_number, "0"},
                 {"sweep.seed", whole_number, "1"},
                 {"sweep.memory_mb", number, "256"}},
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
