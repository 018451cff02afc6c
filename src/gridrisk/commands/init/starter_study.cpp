#include "gridrisk/commands/init/starter_files.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/io/toml/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <sstream>

namespace gridrisk {
namespace {

/// Above this, exact outage hours take too long for a first run.
constexpr std::size_t most_buses_for_outage_hours = 150;
constexpr double share_of_tasks_afforded = 0.2;
constexpr double weeks = 52;

constexpr const char* network_part =
    R"(# A first study, which gridrisk init wrote. Paths count from this file, and docs/studies.md lists every key.
#
#   gridrisk check study.toml      # what is read, and what is assumed
#   gridrisk plan study.toml       # into study-plan.h5
#   gridrisk report study-plan.h5  # into study-plan.html

[study]
# These stand in every result and report. Delete each when you have put in figures of your own.
assumptions = [
{}]

[network]
file = {}
# coordinates = "coordinates.csv" # bus, latitude, longitude: for the report's map

[dispatch]
# lost_load_price = 10000 # $/MWh

[contingencies]
branches = "all"
generators = "all"
# joint = ["branch:3+branch:7"] # lost together, such as the circuits of one tower

[reliability]
file = "outage_rates.csv" # failures a year and hours to repair
)";

constexpr const char* profile_part = R"(
[profiles]
file = "load.csv" # each hour's load, as a factor on the case's
# assign = "assign.csv" # kind, id, profile: for several profiles, or for wind and sun
)";

constexpr const char* cost_part = R"(
[costs]
file = "costs.csv" # The case has no costs, so fill these in first.
)";

constexpr const char* ageing_part = R"(
[loading]
transformers = "transformers.csv"
ambient_c = 20
power_factor = 0.95
)";

constexpr const char* maintenance_part = R"([health]
assets = "assets.csv"
date = {year}-01-01 # forecasts start here
# events = "events.csv" # past failures and tasks. With them, delete shape and scale_years below to have these fitted.

{modes}# With DGA records:
# [health.modes.oil]
# records = "gases.csv"
# rates = [0.003, 0.004, 0.0005] # an example; with failures in events.csv, delete it to have them fitted

[health.tasks]
{actions}
[maintenance]
tasks = "tasks.csv" # what could be done, and what it takes
discount_rate = 0.07
# max_outage_risk = 2000 # $ of risk that outages may add in a week

# Each budget is for the year, and each crew's hours are for a week.
[maintenance.category]
{categories})";

constexpr const char* mode_part = R"([health.modes."{0} wear"]
kinds = ["{0}"]
model = "weibull"
shape = {1}
scale_years = {2}

)";

constexpr const char* action_part = R"("{0} overhaul" = {{ modes = ["{0} wear"], age_kept = 0.5 }}
)";

constexpr const char* large_network_part = R"(
[plan]
skip = ["outages"] # Exact outage hours are slow on a network of this size.
)";

std::string commented_out(const std::string& text) {
    std::istringstream lines(text);
    std::string comment;
    for (std::string line; std::getline(lines, line);) {
        comment += line.empty() ? "#\n" : "# " + line + '\n';
    }
    return comment;
}

/// For the kinds of asset that there are.
std::string maintenance_text(const Starter& starter) {
    std::string modes;
    std::string actions;
    std::string categories;
    for (const ExampleTask& task : example_tasks) {
        int assets = 0;
        double dearest = 0;
        for (const ListedAsset& asset : starter.assets) {
            if (&example_task(asset) == &task) {
                ++assets;
                dearest = std::max(dearest, asset.maintenance_cost.value_or(task.cost));
            }
        }
        if (assets > 0) {
            const double afforded = std::ceil(share_of_tasks_afforded * assets);
            modes += fmt::format(mode_part, task.kind, task.wear_shape, task.wear_scale_years);
            actions += fmt::format(action_part, task.kind);
            categories +=
                fmt::format("{} = {{ budget = {:.0f}, labour_hours = {:.0f} }}\n", task.category,
                            afforded * dearest, (1 + std::floor(afforded / weeks)) * task.labour_hours);
        }
    }
    return fmt::format(maintenance_part, fmt::arg("year", starter.year), fmt::arg("modes", modes),
                       fmt::arg("actions", actions), fmt::arg("categories", categories));
}

} // namespace

StarterFile starter_study(const Starter& starter, const std::vector<StarterFile>& tables) {
    const auto has = [&](std::string_view name) {
        return std::ranges::count(tables, name, &StarterFile::name) > 0;
    };
    std::string examples;
    const auto own_up = [&](bool applies, std::string_view sentence) {
        examples += applies ? fmt::format("    \"{}\",\n", sentence) : "";
    };
    // An RTS-GMLC folder brings its own.
    own_up(!std::filesystem::is_directory(starter.bare_case.settings->path("network.file")),
           "Outage rates are those of a test system, not this network's (outage_rates.csv).");
    own_up(has("load.csv"),
           "Load follows the shape of the IEEE Reliability Test System, not this network's (load.csv).");
    own_up(has("transformers.csv"),
           "Transformers are taken as new, cooled by fans and rated as in the case (transformers.csv).");
    own_up(starter.has_ages(),
           "Failure models, task costs, budgets and crews are examples, not data (study.toml, tasks.csv).");

    std::string text = fmt::format(network_part, examples, format_toml_value(starter.network_path));
    text += has("load.csv") ? profile_part : "";
    text += has("costs.csv") ? cost_part : "";
    text += has("transformers.csv") ? ageing_part : "";
    text +=
        starter.bare_case.system.network.buses.size() > most_buses_for_outage_hours ? large_network_part : "";
    const std::string maintenance = maintenance_text(starter);
    text += starter.has_ages() ? "\n" + maintenance
                               : "\n# To plan maintenance, fill in the column in_service of assets.csv, and "
                                 "uncomment the rest.\n\n" +
                                     commented_out(maintenance);
    return {"study.toml", text};
}

} // namespace gridrisk
