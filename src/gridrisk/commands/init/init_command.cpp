#include "gridrisk/commands/init/init_command.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/notice.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/pending_file.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/commands/init/starter_files.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/study/run/json_text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <chrono>
#include <iostream>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

int next_year() {
    using namespace std::chrono;
    return static_cast<int>(year_month_day(floor<days>(system_clock::now())).year()) + 1;
}

/// A path that climbs far is clearer whole.
std::string seen_from(const fs::path& folder, const fs::path& file) {
    const std::string relative = fs::relative(fs::absolute(file), fs::absolute(folder)).string();
    return relative.starts_with("../../..") ? fs::canonical(file).string() : relative;
}

/// All are checked before any is written.
void write_files(const fs::path& folder, const std::vector<StarterFile>& files, const fs::path& asset_list,
                 bool force) {
    for (const StarterFile& file : files) {
        if (std::error_code missing; fs::equivalent(folder / file.name, asset_list, missing)) {
            throw InputError({asset_list.string()},
                             "would be replaced by the study's own table; name another folder with -o");
        }
        refuse_unless_free(folder / file.name, force);
    }
    if (std::error_code refused; !fs::create_directories(folder, refused) && refused) {
        throw InputError({folder.string()}, "cannot be made a folder: " + refused.message());
    }
    for (const StarterFile& file : files) {
        write_whole_file(folder / file.name, force, [&](std::ostream& out) { out << file.text; });
    }
}

std::string next_steps(const Starter& starter, const fs::path& study) {
    std::string steps;
    if (!starter.bare_case.has_costs) {
        steps += "The case has no generator costs, so fill in costs.csv first.\n";
    }
    steps += starter.has_ages() ? fmt::format("{} matched to branches. Failure models, costs and budgets are "
                                              "examples: put in your own.\n",
                                              counted(starter.assets.size(), "asset is", "assets are"))
                                : "To plan maintenance too, give your list of assets with --assets, or "
                                  "follow the study's last comment.\n";
    return steps + fmt::format("\nNext:\n  gridrisk plan {}\n  gridrisk report study-plan.h5\n",
                               printable(study.string()));
}

} // namespace

ExitStatus run_init(const CommonOptions& options, const fs::path& asset_list) {
    if (folded(options.input.extension().string()) == "toml") {
        throw InputError({printable(options.input.string())}, "is a study already; expected a network file");
    }
    const Study bare = load_study(options.input, options.overrides);
    const fs::path folder = options.output.empty() ? fs::path(bare.name + "-study") : options.output;
    const Network& network = bare.system.network;

    InputLog log;
    const Starter starter{bare, seen_from(folder, options.input),
                          asset_list.empty()
                              ? assets_of(network)
                              : read_asset_list(read_text_file(asset_list, log), network,
                                                bare.settings->text("health.date_order"), next_year(), log),
                          next_year()};
    std::vector<StarterFile> files = starter_tables(starter);
    files.insert(files.begin(), starter_study(starter, files));
    for (const StarterFile& file : files) {
        refuse_to_replace_input(folder / file.name, bare, options.input);
    }
    write_files(folder, files, asset_list, options.force);

    for (const std::string& warning : options.quiet ? std::vector<std::string>() : log.warnings) {
        print_notice("warning", warning);
    }
    const std::vector<std::string> names = column(files, &StarterFile::name);
    const fs::path study = folder / names.front();
    if (options.json) {
        std::cout << json_text(nlohmann::ordered_json{{"study", study.string()},
                                                      {"files", names},
                                                      {"assets", starter.assets.size()},
                                                      {"warnings", log.warnings}});
    } else {
        std::cout << fmt::format("Wrote {} into {}.\n", listed(names, names.size()),
                                 printable(folder.string()))
                  << next_steps(starter, study);
    }
    return ExitStatus::done;
}

} // namespace gridrisk
