#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

using enum KeyType;
Command simulate_command() {
    return {
        .name = "simulate",
        .summary = "Draw failures and repairs, and estimate cost and lost load",
        .page = "many-years.md",
        .options = {hours_option()},
        .examples = {"gridrisk simulate configs/demo.toml --set simulation.samples=200"},
        .keys =
            {
                {"simulation.samples", whole_number, "100", "", "", {2, 1e9}},
                {"simulation.seed", whole_number, "1", "", "", {0, 2e9}},
            },
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
