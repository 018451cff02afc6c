#include "schedule_arguments.hpp"

#include "shared_options.hpp"
#include "solver_options.hpp"

#include "gridrisk/commands/schedule/schedule_command.hpp"

namespace gridrisk {

void add_schedule(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& schedule =
        *program.add_subcommand("schedule", "Choose and schedule maintenance for the most risk reduction");
    add_study_options(schedule, common);
    schedule.get_option("INPUT")->description("A study (.toml) with maintenance.tasks");
    add_output(schedule, common.output, common.force,
               "The result (default: NAME-schedule.h5, after the input)");
    const auto exchange = add_solver_options(schedule);
    schedule.footer(
        "Examples:\n"
        "  gridrisk schedule configs/demo.toml\n"
        "  gridrisk schedule study.toml --set maintenance.first_period=14 --set maintenance.done=done.csv\n"
        "  gridrisk schedule study.toml --write-mps tasks.mps");
    schedule.callback([&, exchange] {
        chosen = {[common, exchange] { return run_schedule(common, *exchange); }, true};
    });
}

} // namespace gridrisk
