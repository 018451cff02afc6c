#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command commit_command() {
    return {
        .name = "commit",
        .summary = "Decide which units run in each hour",
        .page = "commitment.md",
        .input = {"INPUT", OptionKind::text, "",
                  "A study (.toml), an RTS-GMLC folder or a PGLib-UC instance (.json)"},
        .options = {hours_option(), SolverExchange::options()[0], SolverExchange::options()[1]},
        .examples = {"gridrisk commit RTS-GMLC --hours 4465:4800",
                     "gridrisk commit instance.json --set commitment.method=milp --set commitment.gap=0.002",
                     "gridrisk commit study.toml --set commitment.file=schedule.csv"},
        .keys = {},
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
