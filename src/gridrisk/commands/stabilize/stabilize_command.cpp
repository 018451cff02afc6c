#include "gridrisk/commands/stabilize/stabilize_keys.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command stabilize_command() {
    return {
        .name = "stabilize",
        .summary = "Simulate an emergency, then find the set-points and loads that restore the margins",
        .page = "stabilize.md",
        .examples = {"gridrisk stabilize configs/emergency.toml",
                     "gridrisk stabilize study.toml --set stabilize.optimise=false -o cascade.h5",
                     "gridrisk stabilize study.toml --set emergency.start=cascade.h5",
                     "mpirun -n 8 gridrisk stabilize study.toml --set stabilize.gradient=finite_difference"},
        .keys = stabilize_keys(),
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
