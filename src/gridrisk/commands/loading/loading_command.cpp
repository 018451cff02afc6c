#include "gridrisk/commands/loading/loading_keys.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command loading_command() {
    return {
        .name = "loading",
        .summary = "Find a transformer's best loading, and age a fleet",
        .page = "loading.md",
        .input = {"INPUT", OptionKind::text, "", "A study (.toml) with a [loading] section"},
        .examples = {"gridrisk loading configs/loading.toml",
                     "gridrisk loading configs/loading.toml --set loading.flows=demo-risk.h5 -o fleet.h5"},
        .keys = loading_keys(),
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
