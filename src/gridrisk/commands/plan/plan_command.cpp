#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command plan_command() {
    return {
        .name = "plan",
        .summary = "Run health, risk, ageing, task selection and outage hours in one",
        .page = "commands.md",
        .examples = {"gridrisk plan configs/demo.toml"},
        .keys = {{"plan.skip", KeyType::texts, "[]"}},
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
