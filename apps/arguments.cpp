#include "arguments.hpp"

#include "gridrisk/commands/commands.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/version.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

namespace gridrisk {
namespace {

template <class Number>
std::optional<Number> positive_number(const std::string& text) {
    Number number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size() && number > 0 ? std::optional(number)
                                                                                  : std::nullopt;
}

/// CLI11 alone would read 010 as eight.
std::int64_t read_count(const std::string& name, const std::string& text, std::optional<int> most = {}) {
    const auto count = positive_number<std::int64_t>(text);
    if (!count || (most && *count > *most)) {
        throw InputError(name + " is " + in_quotes(text) + "; expected a whole number from 1" +
                         (most ? " to " + std::to_string(*most) : ""));
    }
    return *count;
}

void add_common_options(CLI::App& app, const Command& command, Invocation& call) {
    Request& request = call.request;
    const bool is_job = command.prepare != nullptr;
    const auto read_threads = [&request](const std::string& text) {
        constexpr int most_threads = 4096;
        request.threads = static_cast<int>(read_count("--threads", text, most_threads));
    };
    const auto read_limit = [&call](const std::string& text) {
        call.time_limit_seconds = positive_number<double>(text).value_or(HUGE_VAL);
        if (std::isinf(call.time_limit_seconds)) {
            throw InputError("--time-limit is " + in_quotes(text) + "; expected a number of seconds above 0");
        }
    };
    app.add_option("-o,--output", request.output,
                   command.output.empty()
                       ? "The result (default: NAME-" + command.name + ".h5, after the input)"
                       : command.output)
        ->type_name("FILE");
    app.add_flag("--force", request.force, "Replace that file if it exists");
    app.add_option("--set", request.overrides, "Give a study key another value; repeatable")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    app.add_flag("--json", request.json, "Print one JSON object instead of text, also for an error");
    app.add_flag("--quiet", request.quiet, "Print no progress, assumptions or warnings");
    app.add_option_function<std::string>("--threads", read_threads,
                                         is_job ? "Threads in each rank (default: its share of the cores)"
                                                : "Accepted as by every command; this one needs one")
        ->type_name("N");
    app.add_flag("--resume", request.resume, "Go on from the work that a stopped run saved, if any");
    app.add_option_function<std::string>("--time-limit", read_limit,
                                         "Stop then, with finished work saved and exit status 75")
        ->type_name("SECONDS");
}

CLI::Option* add_own_option(CLI::App& app, const Option& option, Request& request) {
    if (option.kind == OptionKind::flag) {
        return app.add_flag(option.name)
            ->description(option.help + (option.sets.empty() ? "" : "; short for --set " + option.sets));
    }
    const auto keep = [&request, &option](const std::vector<std::string>& values) {
        if (option.kind == OptionKind::count) {
            read_count(option.name, values.front());
        }
        request.options[option.name] = values;
    };
    CLI::Option* added = app.add_option_function<std::vector<std::string>>(option.name, keep, option.help)
                             ->type_name(option.value)
                             ->allow_extra_args(option.kind == OptionKind::list);
    return option.kind == OptionKind::text || option.kind == OptionKind::count ? added->expected(1) : added;
}

void add_options(CLI::App& app, const Command& command, Invocation& call) {
    if (!command.input.name.empty()) {
        app.add_option(command.input.name, call.request.input, command.input.help)->required()->type_name("");
    }
    add_common_options(app, command, call);
    for (const Option& option : command.options) {
        CLI::Option* added = add_own_option(app, option, call.request);
        for (const std::string& other : option.excludes) {
            added->excludes(app.get_option(other)->required(false));
        }
    }
    std::string footer = command.notes + (command.notes.empty() ? "" : "\n\n") +
                         (command.examples.size() == 1 ? "Example:" : "Examples:");
    for (const std::string& example : command.examples) {
        footer += "\n  " + example;
    }
    app.footer(footer);
    app.callback([&] {
        call.command = &command;
        for (const Option& option : command.options) {
            if (option.kind != OptionKind::flag || app.count(option.name) == 0) {
                continue;
            }
            if (option.sets.empty()) {
                call.request.options[option.name] = {"given"};
            } else {
                call.request.overrides.push_back(option.sets);
            }
        }
    });
}

} // namespace

Invocation parse_arguments(int argc, const char* const* argv) {
    CLI::App program("Hourly contingency risk for transmission grids.", "gridrisk");
    program.set_version_flag("--version", std::string("gridrisk ") + program_version(),
                             "Print the version and exit");
    program.require_subcommand(1);
    program.footer("Run gridrisk COMMAND --help for a command's options and examples.\n"
                   "Exit status: 0 done; 1 something failed to solve or verify; 2 bad usage or input;\n"
                   "75 stopped early, with the finished work saved.");
    Invocation call{.request = request_for()};
    for (const Command& command : commands()) {
        CLI::App& app = *program.add_subcommand(command.name, command.summary);
        if (std::count(argv, argv + argc, command.name) > 0) { // The others need no options.
            add_options(app, command, call);
        }
    }

    try {
        program.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
        return {.text = program.help()};
    } catch (const CLI::CallForVersion& version) {
        return {.text = std::string(version.what()) + "\n"};
    } catch (const CLI::ParseError& error) {
        if (program.get_subcommands().empty()) {
            const std::vector<std::string> known = column(commands(), &Command::name);
            throw InputError((argc > 1 ? in_quotes(argv[1]) + " is not a command" : "no command given") +
                             "; the commands are " + listed(known, known.size()) + " (see gridrisk --help)");
        }
        throw InputError(std::string(error.what()) + " (see gridrisk " +
                         program.get_subcommands().front()->get_name() + " --help)");
    }
    return call;
}

} // namespace gridrisk
