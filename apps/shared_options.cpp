#include "shared_options.hpp"

namespace gridrisk {

CLI::Option* add_output(CLI::App& command, std::filesystem::path& output, bool& force,
                        const std::string& help) {
    CLI::Option* option = command.add_option("-o,--output", output, help)->type_name("FILE");
    command.add_flag("--force", force, "Replace that file if it exists");
    return option;
}

void add_study_options(CLI::App& command, CommonOptions& options) {
    constexpr int most_threads = 4096;
    command
        .add_option("INPUT", options.input, "A study (.toml), a case (.m, .mat, .raw) or an RTS-GMLC folder")
        ->required()
        ->type_name("");
    command.add_option("--set", options.overrides, "Give a study key another value; repeatable")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command.add_flag("--json", options.json, "Print one JSON object instead of text");
    command.add_flag("--quiet", options.quiet, "Print no progress, assumptions or warnings");
    add_count(command, "--threads", options.threads, most_threads,
              "Threads in each rank (default: its share of the cores)");
}

} // namespace gridrisk
