#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"
#include "gridrisk/study/fleet/health_keys.hpp"

namespace gridrisk {

Command health_command() {
    return {
        .name = "health",
        .summary = "Turn condition records into failure probability and remaining life",
        .page = "health.md",
        .input = {"INPUT", OptionKind::text, "", "A study (.toml) with health.rates or health.modes"},
        .examples = {"gridrisk health configs/health.toml",
                     "gridrisk health configs/health.toml --set health.horizon_steps=260 -o five-years.h5"},
        .keys = health_keys(),
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
