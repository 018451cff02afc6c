#include "gridrisk/commands/schedule/schedule_keys.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command schedule_command() {
    return {
        .name = "schedule",
        .summary = "Choose and schedule maintenance for the most risk reduction",
        .page = "schedule.md",
        .input = {"INPUT", OptionKind::text, "", "A study (.toml) with maintenance.tasks"},
        .options = SolverExchange::options(),
        .examples =
            {"gridrisk schedule configs/demo.toml",
             "gridrisk schedule study.toml --set maintenance.first_period=14 --set maintenance.done=done.csv",
             "gridrisk schedule study.toml --write-mps tasks.mps"},
        .keys = schedule_keys(),
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
