#include "gridrisk/commands/outages/outages_keys.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command outages_command() {
    return {
        .name = "outages",
        .summary = "Plan maintenance by blocks, then its exact N-1 secure hours",
        .page = "outage-planning.md",
        .input = {"INPUT", OptionKind::text, "", "A study (.toml) with outages.modes or outages.tasks"},
        .options = SolverExchange::options(),
        .examples = {"gridrisk outages configs/outages.toml",
                     "gridrisk outages configs/outages.toml --set outages.block_hours=728 -o monthly.h5",
                     "gridrisk outages configs/demo.toml --set outages.tasks=demo-schedule.h5"},
        .keys = outages_keys(),
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
