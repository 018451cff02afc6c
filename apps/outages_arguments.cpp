#include "outages_arguments.hpp"

#include "shared_options.hpp"
#include "solver_options.hpp"

#include "gridrisk/commands/outages/outages_command.hpp"

namespace gridrisk {

void add_outages(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& outages =
        *program.add_subcommand("outages", "Plan maintenance by blocks, then its exact N-1 secure hours");
    add_study_options(outages, common);
    outages.get_option("INPUT")->description("A study (.toml) with outages.modes or outages.tasks");
    add_output(outages, common.output, common.force,
               "The result (default: NAME-outages.h5, after the input)");
    const auto exchange = add_solver_options(outages);
    outages.footer("Examples:\n"
                   "  gridrisk outages configs/outages.toml\n"
                   "  gridrisk outages configs/outages.toml --set outages.block_hours=728 -o monthly.h5\n"
                   "  gridrisk outages configs/demo.toml --set outages.tasks=demo-schedule.h5");
    outages.callback([&, exchange] {
        chosen = {[common, exchange] { return run_outages(common, *exchange); }, true};
    });
}

} // namespace gridrisk
