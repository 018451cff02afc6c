#include "gridrisk/commands/init/starter_files.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/io/files/pending_file.hpp"
#include "gridrisk/study/load/load_study.hpp"

#include <fmt/format.h>

#include <chrono>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

struct Written {
    std::string study;
    std::size_t assets;
};

const ResultTable<Written> written_table{{"", Shape::single, "What `init` wrote.", "/"},
                                         {{"study", "text", "The study's file.", &Written::study},
                                          {"assets", "1", "The assets in its register.", &Written::assets}}};
const auto files_table = json_texts("files", "The files that it wrote.");
const auto warnings_table = json_texts("warnings", "What it left out of the list of assets.");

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

Output write_study(const Request& request) {
    const fs::path asset_list = request.text("--assets").value_or("");
    if (has_extension(request.input, "toml")) {
        throw InputError({printable(request.input.string())}, "is a study already; expected a network file");
    }
    const Study bare = load_study(request);
    const fs::path folder = request.output.empty() ? fs::path(bare.name + "-study") : request.output;
    const Network& network = bare.system.network;

    InputLog log;
    const Starter starter{bare, seen_from(folder, request.input),
                          asset_list.empty()
                              ? assets_of(network)
                              : read_asset_list(read_text_file(asset_list, log), network,
                                                bare.settings->text("health.date_order"), next_year(), log),
                          next_year()};
    std::vector<StarterFile> files = starter_tables(starter);
    files.insert(files.begin(), starter_study(starter, files));
    for (const StarterFile& file : files) {
        refuse_to_replace_input(folder / file.name, bare, request);
    }
    write_files(folder, files, asset_list, request.force);

    for (const std::string& warning : request.quiet ? std::vector<std::string>() : log.warnings) {
        print_notice("warning", warning);
    }
    const std::vector<std::string> names = column(files, &StarterFile::name);
    const fs::path study = folder / names.front();
    return {{written_table.of_one({study.string(), starter.assets.size()}), files_table.of(names),
             warnings_table.of(log.warnings)},
            fmt::format("Wrote {} into {}.\n", listed(names, names.size()), printable(folder.string())) +
                next_steps(starter, study)};
}

} // namespace

Command init_command() {
    return {
        .name = "init",
        .summary = "Write a first study, and its tables, for your own network",
        .page = "commands.md",
        .input = {"INPUT", OptionKind::text, "", "A MATPOWER or PSS/E case, or an RTS-GMLC folder"},
        .output = "The study's folder (default: NAME-study, after the case)",
        .options = {{"--assets", OptionKind::text, "FILE", "Your lines and transformers, as CSV or .xlsx"}},
        .notes =
            "The assets need the columns asset, from_bus, to_bus and in_service (a year or a date), and "
            "circuit\n"
            "where branches are parallel. Common other headers are understood, and other columns ignored.",
        .examples = {"gridrisk init case.m", "gridrisk init case.raw --assets assets.xlsx -o my-study"},
        .tables = {&written_table, &files_table, &warnings_table},
        .perform = write_study,
    };
}

} // namespace gridrisk
