#include "gridrisk/commands/init/starter_files.hpp"
#include "gridrisk/core/calendar.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/result/csv_writer.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

namespace gridrisk {
namespace {

class StarterTable {
public:
    template <class... Headers>
    explicit StarterTable(std::string name, Headers... headers) : name_(std::move(name)) {
        add(std::string_view(headers)...);
    }

    template <class... Cells>
    void add(const Cells&... cells) {
        (csv_.add(cells), ...);
        csv_.end_row();
    }

    StarterFile file() const { return {name_, text_.str()}; }

private:
    std::string name_;
    std::ostringstream text_;
    CsvWriter csv_{text_, name_};
};

StarterFile asset_register(const Starter& starter) {
    const Study& study = starter.bare_case;
    StarterTable table("assets.csv", "asset", "kind", "element", "in_service", "other_failures_per_year");
    std::set<BranchIndex> counted;
    for (const ListedAsset& asset : starter.assets) {
        const auto own = std::ranges::find(study.failures, element_name(asset.branch), &FailureProcess::name);
        const double usual_rate = own == study.failures.end() ? 0 : own->rate.failures_per_year;
        table.add(asset.name, std::string(example_task(asset).kind), element_name(asset.branch),
                  asset.in_service ? date_text(*asset.in_service) : "",
                  counted.insert(asset.branch).second ? usual_rate : 0.0);
    }
    return table.file();
}

StarterFile tasks(const Starter& starter) {
    StarterTable table("tasks.csv", "task", "asset", "action", "category", "duration_periods", "labour_hours",
                       "cost", "restoration_cost", "outage_hours");
    for (const ListedAsset& asset : starter.assets) {
        const ExampleTask& task = example_task(asset);
        const auto whole = [](double value) { return static_cast<std::int64_t>(std::round(value)); };
        table.add(asset.name + " overhaul", asset.name, std::string(task.kind) + " overhaul",
                  std::string(task.category), whole(1), whole(task.labour_hours),
                  whole(asset.maintenance_cost.value_or(task.cost)),
                  whole(asset.replacement_cost.value_or(task.restoration_cost)), whole(task.outage_hours));
    }
    return table.file();
}

/// Empty if there is no transformer with a rating.
std::optional<StarterFile> transformers(const Network& network) {
    StarterTable table("transformers.csv", "transformer", "rating_mva", "cooling");
    bool has_any = false;
    for (int row = 0; const Branch& branch : network.branches) {
        if (branch.in_service && is_transformer(network, branch) && branch.rate_a_mw > 0) {
            table.add(element_name(BranchIndex{row}), branch.rate_a_mw, std::string("ONAF"));
            has_any = true;
        }
        ++row;
    }
    return has_any ? std::optional(table.file()) : std::nullopt;
}

StarterFile outage_rates(const Study& study) {
    StarterTable table("outage_rates.csv", "element", "failures_per_year", "repair_hours");
    for (const FailureProcess& failure : study.failures) {
        table.add(failure.name, failure.rate.failures_per_year, failure.rate.repair_hours);
    }
    return table.file();
}

StarterFile load_profile(const Profiles& profiles) {
    constexpr double millionths = 1e6;
    StarterTable table("load.csv", "load");
    for (int hour = 0; hour < profiles.hours; ++hour) {
        table.add(std::round(profiles.factor(hour, 0) * millionths) / millionths);
    }
    return table.file();
}

StarterFile costs(const Network& network) {
    StarterTable table("costs.csv", "element", "bus", "id", "bus_name", "case_max_mw", "cost_per_mwh");
    for (int row = 0; const Generator& generator : network.generators) {
        if (generator.in_service) {
            const Bus& bus = network.buses[generator.bus];
            table.add(element_name(GeneratorIndex{row}), bus.number, generator.machine, bus.name,
                      generator.max_mw, std::string());
        }
        ++row;
    }
    return table.file();
}

} // namespace

std::vector<StarterFile> starter_tables(const Starter& starter) {
    const Study& study = starter.bare_case;
    std::vector<StarterFile> tables{asset_register(starter), tasks(starter), outage_rates(study),
                                    StarterTable("events.csv", "asset", "date", "event", "mode").file(),
                                    StarterTable("gases.csv", "asset", "date", "h2", "ch4", "c2h2", "c2h4",
                                                 "c2h6", "co", "co2", "o2", "n2")
                                        .file()};
    if (const std::optional<StarterFile> fleet = transformers(study.system.network)) {
        tables.push_back(*fleet);
    }
    if (study.system.profiles.names.size() == 1) { // A folder with series of its own has more.
        tables.push_back(load_profile(study.system.profiles));
    }
    if (!study.has_costs) {
        tables.push_back(costs(study.system.network));
    }
    return tables;
}

} // namespace gridrisk
