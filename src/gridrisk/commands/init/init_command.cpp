#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command init_command() {
    return {
        .name = "init",
        .summary = "Write a first study, and its tables, for your own network",
        .page = "commands.md",
        .input = {"INPUT", OptionKind::text, "", "A MATPOWER or PSS/E case, or an RTS-GMLC folder"},
        .output = "The study's folder (default: NAME-study, after the case)",
        .options = {{"--assets", OptionKind::text, "FILE", "Your lines and transformers, as CSV or .xlsx"}},
        .notes =
            "The assets need the columns asset, from_bus, to_bus and in_service (a year or a date), and "
            "circuit\n"
            "where branches are parallel. Common other headers are understood, and other columns ignored.",
        .examples = {"gridrisk init case.m", "gridrisk init case.raw --assets assets.xlsx -o my-study"},
        .keys = {},
        .perform = [](const Request&) -> Output { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
