#include "arguments.hpp"

#include "flow_arguments.hpp"
#include "opf_arguments.hpp"
#include "outages_arguments.hpp"
#include "plan_arguments.hpp"
#include "result_arguments.hpp"
#include "schedule_arguments.hpp"
#include "shared_options.hpp"
#include "solver_options.hpp"
#include "stabilize_arguments.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/version.hpp"
#include "gridrisk/commands/check/check_command.hpp"
#include "gridrisk/commands/commit/commit_command.hpp"
#include "gridrisk/commands/health/health_command.hpp"
#include "gridrisk/commands/loading/loading_command.hpp"
#include "gridrisk/commands/risk/risk_command.hpp"
#include "gridrisk/commands/simulate/simulate_command.hpp"
#include "gridrisk/commands/sweep/sweep_command.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <iostream>
#include <limits>

namespace gridrisk {
namespace {

void add_check(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& check = *program.add_subcommand("check", "Read and validate a study, and list what is assumed");
    add_study_options(check, common);
    add_output(check, common.output, common.force, "Write the report to a file");
    check.footer("Example:\n  gridrisk check configs/demo.toml");
    check.callback([&] { chosen = {[common] { return run_check(common); }}; });
}

void add_risk(CLI::App& program, CommonOptions& common, RiskOptions& options, Command& chosen) {
    CLI::App& risk = *program.add_subcommand("risk", "Cost every outage in every hour, and rank the outages");
    add_study_options(risk, common);
    CLI::Option* output =
        add_output(risk, common.output, common.force, "The result (default: NAME-risk.h5, after the input)");
    CLI::Option* hours = risk.add_option("--hours", options.hours, "Only these hours, from 1 and inclusive")
                             ->type_name("FIRST:LAST");
    CLI::Option* verify =
        add_count(risk, "--verify", options.verify, std::numeric_limits<std::int64_t>::max(),
                  "Solve N cells again with a plain LP, and compare");
    risk.add_option("--explain", options.explain, "Show one cell in full, and write no file")
        ->type_name("HOUR,OUTAGE")
        ->excludes(output, hours, verify);
    risk.footer("Examples:\n"
                "  gridrisk risk configs/demo.toml\n"
                "  gridrisk risk case.m --hours 1:168 --verify 100 -o week.h5\n"
                "  gridrisk risk configs/demo.toml --explain 4500,branch:12\n"
                "  mpirun -n 8 gridrisk risk study.toml --set dispatch.lost_load_price=5000");
    risk.callback([&] { chosen = {[common, options] { return run_risk(common, options); }, true}; });
}

void add_health(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& health = *program.add_subcommand(
        "health", "Turn condition records into failure probability and remaining life");
    add_study_options(health, common);
    health.get_option("INPUT")->description("A study (.toml) with health.rates or health.modes");
    add_output(health, common.output, common.force, "The result (default: NAME-health.h5, after the input)");
    health.footer("Examples:\n"
                  "  gridrisk health configs/health.toml\n"
                  "  gridrisk health configs/health.toml --set health.horizon_steps=260 -o five-years.h5");
    health.callback([&] { chosen = {[common] { return run_health(common); }, true}; });
}

void add_loading(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& loading =
        *program.add_subcommand("loading", "Find a transformer's best loading, and age a fleet");
    add_study_options(loading, common);
    loading.get_option("INPUT")->description("A study (.toml) with a [loading] section");
    add_output(loading, common.output, common.force,
               "The result (default: NAME-loading.h5, after the input)");
    loading.footer("Examples:\n"
                   "  gridrisk loading configs/loading.toml\n"
                   "  gridrisk loading configs/loading.toml --set loading.flows=demo-risk.h5 -o fleet.h5");
    loading.callback([&] { chosen = {[common] { return run_loading(common); }, true}; });
}

void add_commit(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& commit = *program.add_subcommand("commit", "Decide which units run in each hour");
    add_study_options(commit, common);
    commit.get_option("INPUT")->description(
        "A study (.toml), an RTS-GMLC folder or a PGLib-UC instance (.json)");
    add_output(commit, common.output, common.force, "The result (default: NAME-commit.h5, after the input)");
    const auto hours = std::make_shared<std::optional<std::string>>();
    commit.add_option("--hours", *hours, "Only these hours, from 1 and inclusive")->type_name("FIRST:LAST");
    const auto exchange = add_solver_options(commit);
    commit.footer("Examples:\n"
                  "  gridrisk commit RTS-GMLC --hours 4465:4800\n"
                  "  gridrisk commit instance.json --set commitment.method=milp --set commitment.gap=0.002\n"
                  "  gridrisk commit study.toml --set commitment.file=schedule.csv");
    commit.callback([&, hours, exchange] {
        chosen = {[common, hours, exchange] { return run_commit(common, *hours, *exchange); }, true};
    });
}

/// Those that may shape the result. What `--set` changes shows in the study's keys.
std::vector<std::string> own_options(const CLI::App& command) {
    constexpr std::array neutral{"--output", "--force",   "--set",    "--json",
                                 "--quiet",  "--threads", "--resume", "--time-limit"};
    std::vector<std::string> given;
    for (const CLI::Option* option : command.get_options()) {
        const std::string name = option->get_name();
        if (option->nonpositional() && std::ranges::count(neutral, name) == 0) {
            for (const std::string& value : option->results()) {
                const bool is_bare_flag = option->get_expected_max() == 0 && value == "true";
                given.emplace_back(name).append(is_bare_flag ? "" : " " + value);
            }
        }
    }
    return given;
}

void add_batch_options(CLI::App& command, CommonOptions& common) {
    const auto read_limit = [&limit = common.time_limit_seconds](const std::string& text) {
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), limit);
        if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(limit) || limit <= 0) {
            throw InputError("--time-limit is " + in_quotes(text) + "; expected a number of seconds above 0");
        }
    };
    command.add_flag("--resume", common.resume, "Go on from the work that a stopped run saved, if any");
    command
        .add_option_function<std::string>("--time-limit", read_limit,
                                          "Stop then, with finished work saved and exit status 75")
        ->type_name("SECONDS");
    command.parse_complete_callback([&] { common.own_options = own_options(command); });
}

void add_simulate(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& simulate =
        *program.add_subcommand("simulate", "Draw failures and repairs, and estimate cost and lost load");
    add_study_options(simulate, common);
    add_output(simulate, common.output, common.force,
               "The result (default: NAME-simulate.h5, after the input)");
    const auto hours = std::make_shared<std::optional<std::string>>();
    simulate.add_option("--hours", *hours, "Only these hours, from 1 and inclusive")->type_name("FIRST:LAST");
    simulate.footer("Example:\n  gridrisk simulate configs/demo.toml --set simulation.samples=200");
    simulate.callback([&, hours] {
        chosen = {[common, hours] { return run_simulate(common, *hours); }, true};
    });
}

void add_sweep(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& sweep = *program.add_subcommand("sweep", "Run a command over lists or ranges of study keys");
    add_study_options(sweep, common);
    add_output(sweep, common.output, common.force, "The result (default: NAME-sweep.h5, after the input)");
    const auto options = std::make_shared<SweepOptions>();
    sweep
        .add_option("--vary", options->vary,
                    "A, B, C or FROM:TO:COUNT[:log]; repeatable. Replaces sweep.vary")
        ->type_name("KEY=VALUES")
        ->allow_extra_args(false);
    sweep.add_option("--hours", options->hours, "Only these hours, from 1 and inclusive")
        ->type_name("FIRST:LAST");
    sweep.add_option("--part", options->part, "Run only the I-th of N parts, from 1")->type_name("I/N");
    sweep.add_option("--merge", options->merge, "Join all the parts of a sweep, instead of running one")
        ->type_name("FILE")
        ->excludes(sweep.get_option("INPUT")->required(false), sweep.get_option("--set"))
        ->excludes("--vary", "--hours", "--part");
    sweep.footer(
        "Examples:\n"
        "  gridrisk sweep configs/demo.toml --vary dispatch.lost_load_price=5000,10000,20000\n"
        "  gridrisk sweep configs/demo.toml --set sweep.command=simulate --vary load.scale=1:1.1:3\n"
        "  gridrisk sweep configs/demo.toml --set sweep.samples=20 --vary fuels.ng.price_factor=0.5:2\n"
        "  gridrisk sweep study.toml --part 3/8\n"
        "  gridrisk sweep --merge study-sweep-*-of-8.h5");
    sweep.callback([&, options] {
        chosen = {[common, options] { return run_sweep(common, *options); }, true};
    });
}

Command printing(const std::string& text) {
    return {[text] {
        std::cout << text;
        return ExitStatus::done;
    }};
}

[[noreturn]] void refuse_command(const CLI::App& program, const std::string& word) {
    std::vector<std::string> known;
    for (const CLI::App* command : program.get_subcommands(nullptr)) {
        known.push_back(command->get_name());
    }
    const std::string cause = word.empty() ? "no command given" : in_quotes(word) + " is not a command";
    throw InputError(cause + "; the commands are " + listed(known, known.size()) + " (see gridrisk --help)");
}

} // namespace

Command parse_arguments(int argc, const char* const* argv) {
    CLI::App program("Hourly contingency risk for transmission grids.", "gridrisk");
    program.set_version_flag("--version", std::string("gridrisk ") + program_version(),
                             "Print the version and exit");
    program.require_subcommand(1);
    program.footer("Run gridrisk COMMAND --help for a command's options and examples.\n"
                   "Exit status: 0 done; 1 something failed to solve or verify; 2 bad usage or input;\n"
                   "75 stopped early, with the finished work saved.");

    Command chosen;
    CommonOptions common;
    RiskOptions risk;
    add_plan_commands(program, common, chosen);
    add_check(program, common, chosen);
    add_risk(program, common, risk, chosen);
    add_flow(program, common, chosen);
    add_opf(program, common, chosen);
    add_health(program, common, chosen);
    add_loading(program, common, chosen);
    add_commit(program, common, chosen);
    add_outages(program, common, chosen);
    add_simulate(program, common, chosen);
    add_schedule(program, common, chosen);
    add_stabilize(program, common, chosen);
    add_sweep(program, common, chosen);
    add_result_commands(program, chosen);
    for (CLI::App* command : program.get_subcommands(nullptr)) {
        add_batch_options(*command, common);
    }
    try {
        program.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
        return printing(program.help());
    } catch (const CLI::CallForVersion& version) {
        return printing(std::string(version.what()) + "\n");
    } catch (const CLI::ParseError& error) {
        if (program.get_subcommands().empty()) {
            refuse_command(program, argc > 1 ? argv[1] : "");
        }
        throw InputError(std::string(error.what()) + " (see gridrisk " +
                         program.get_subcommands().front()->get_name() + " --help)");
    }
    chosen.time_limit_seconds = common.time_limit_seconds;
    return chosen;
}

} // namespace gridrisk
