#include "plan_arguments.hpp"

#include "gridrisk/commands/init/init_command.hpp"
#include "gridrisk/commands/plan/plan_command.hpp"

namespace gridrisk {
namespace {

void add_init(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& init =
        *program.add_subcommand("init", "Write a first study, and its tables, for your own network");
    add_study_options(init, common);
    init.get_option("INPUT")->description("A MATPOWER or PSS/E case, or an RTS-GMLC folder");
    add_output(init, common.output, common.force, "The study's folder (default: NAME-study, after the case)")
        ->type_name("FOLDER");
    const auto assets = std::make_shared<std::filesystem::path>();
    init.add_option("--assets", *assets, "Your lines and transformers, as CSV or .xlsx")->type_name("FILE");
    init.footer(
        "The assets need the columns asset, from_bus, to_bus and in_service (a year or a date), and circuit\n"
        "where branches are parallel. Common other headers are understood, and other columns ignored.\n\n"
        "Examples:\n"
        "  gridrisk init case.m\n"
        "  gridrisk init case.raw --assets assets.xlsx -o my-study");
    init.callback([&, assets] { chosen = {[common, assets] { return run_init(common, *assets); }}; });
}

void add_plan(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& plan =
        *program.add_subcommand("plan", "Run health, risk, ageing, task selection and outage hours in one");
    add_study_options(plan, common);
    add_output(plan, common.output, common.force, "The result (default: NAME-plan.h5, after the input)");
    plan.footer(
        "A stage runs if the study has data for it, and is skipped if the result has it unchanged.\n\n"
        "Examples:\n"
        "  gridrisk plan configs/demo.toml\n"
        "  gridrisk plan configs/demo.toml --force --set maintenance.budget_factor=1.2");
    plan.callback([&] { chosen = {[common] { return run_plan(common); }, true}; });
}

} // namespace

void add_plan_commands(CLI::App& program, CommonOptions& common, Command& chosen) {
    add_init(program, common, chosen);
    add_plan(program, common, chosen);
}

} // namespace gridrisk
