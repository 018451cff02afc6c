#include "stabilize_arguments.hpp"

#include "shared_options.hpp"

#include "gridrisk/commands/stabilize/stabilize_command.hpp"

namespace gridrisk {

void add_stabilize(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& command = *program.add_subcommand(
        "stabilize", "Simulate an emergency, then find the set-points and loads that restore the margins");
    add_study_options(command, common);
    add_output(command, common.output, common.force,
               "The result (default: NAME-stabilize.h5, after the input)");
    command.footer("Examples:\n"
                   "  gridrisk stabilize configs/emergency.toml\n"
                   "  gridrisk stabilize study.toml --set stabilize.optimise=false -o cascade.h5\n"
                   "  gridrisk stabilize study.toml --set emergency.start=cascade.h5\n"
                   "  mpirun -n 8 gridrisk stabilize study.toml --set stabilize.gradient=finite_difference");
    command.callback([&] { chosen = {[common] { return run_stabilize(common); }, true}; });
}

} // namespace gridrisk
