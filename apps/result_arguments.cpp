#include "result_arguments.hpp"

#include "gridrisk/commands/results/export_command.hpp"
#include "gridrisk/commands/results/report_command.hpp"

namespace gridrisk {
namespace {

CLI::App& add_reader(CLI::App& program, const std::string& name, const std::string& help,
                     ResultOptions& options) {
    CLI::App& command = *program.add_subcommand(name, help);
    command.add_option("RESULT", options.result, "A result file (.h5)")->required()->type_name("");
    add_count(command, "--year", options.year, std::numeric_limits<int>::max(),
              "One year of a result of risk with several");
    command.add_flag("--quiet", options.quiet, "Print no warnings");
    command.add_option("--set", options.overrides, "Accepted as by every command; it cannot change a result")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command.add_option("--threads", "Accepted as by every command; this one needs one")->type_name("N");
    return command;
}

void add_report(CLI::App& program, Command& chosen) {
    const auto options = std::make_shared<ResultOptions>();
    CLI::App& command =
        add_reader(program, "report", "Turn a result into one HTML page that opens offline", *options);
    add_output(command, options->output, options->force,
               "The page (default: the result's name, ending in .html)");
    command.add_flag("--json", options->json, "Print one JSON object instead of text");
    command.footer(
        "Examples:\n  gridrisk report demo-plan.h5\n  gridrisk report years.h5 --year 3 -o third.html");
    command.callback([&chosen, options] { chosen = {[options] { return run_report(*options); }}; });
}

void add_export(CLI::App& program, Command& chosen) {
    const auto options = std::make_shared<ExportOptions>();
    CLI::App& command = add_reader(program, "export", "Print a table of a result as CSV", *options);
    command
        .add_option("TABLE", options->table,
                    "ranking (default), hours, failed, or any dataset, such as consequence")
        ->type_name("");
    add_output(command, options->output, options->force, "Write to a file instead of standard output");
    command.add_flag("--json", options->json, "Give one JSON object of columns and rows instead of CSV");
    command.footer(
        "Examples:\n  gridrisk export demo-risk.h5\n  gridrisk export demo-risk.h5 price > prices.csv");
    command.callback([&chosen, options] { chosen = {[options] { return run_export(*options); }}; });
}

} // namespace

void add_result_commands(CLI::App& program, Command& chosen) {
    add_report(program, chosen);
    add_export(program, chosen);
}

} // namespace gridrisk
