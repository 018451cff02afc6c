#include "gridrisk/study/load/contingency_input.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/device_switches.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

constexpr std::string_view file_key = "contingencies.file";
constexpr std::string_view skip_key = "contingencies.skip_unusable";
constexpr std::string_view subsystems_key = "contingencies.subsystems";

std::string extension_of(const Settings& settings) {
    return folded(settings.path(file_key).extension().string());
}

ListedOutages read_entries(const StudySource& source, const Network& network) {
    const Settings& settings = source.settings;
    if (extension_of(settings) == "m") {
        return read_change_table(source.read(file_key), network);
    }
    if (extension_of(settings) != "con") {
        throw InputError(settings.where(file_key),
                         fmt::format("{} is {}; expected a PSS/E list (.con) or a MATPOWER change table (.m)",
                                     file_key, in_quotes(settings.text(file_key))));
    }
    const Subsystems subsystems = settings.has_value(subsystems_key)
                                      ? read_psse_subsystems(source.read(subsystems_key), network)
                                      : Subsystems();
    return read_psse_contingencies(source.read(file_key), network, subsystems);
}

void settle_unusable(const std::vector<std::string>& causes, const StudySource& source,
                     const std::string& file) {
    constexpr std::size_t most_in_error = 50;
    const std::string entries = counted(causes.size(), "entry", "entries");
    if (source.settings.boolean(skip_key)) {
        for (const std::string& cause : causes) {
            source.log.warnings.push_back("skipped: " + cause);
        }
    } else if (!causes.empty()) {
        std::string text =
            fmt::format("{} cannot be studied; set {} = true to go on without", entries, skip_key);
        for (std::size_t at = 0; at < std::min(causes.size(), most_in_error); ++at) {
            text += "\n  " + causes[at];
        }
        if (causes.size() > most_in_error) {
            text += fmt::format("\n  and {} more, which that key lists", causes.size() - most_in_error);
        }
        throw InputError({file}, text);
    }
}

/// Returns whether there were any.
bool drop_idle_elements(Outage& outage, const Network& network) {
    const auto drop = [](auto& indices, const auto& elements) {
        return std::erase_if(indices, [&](auto index) { return !elements[index].in_service; });
    };
    return drop(outage.branches, network.branches) + drop(outage.generators, network.generators) +
               drop(outage.links, network.links) >
           0;
}

/// A probability gets the repair time of its first element's kind, and the failures that then give it.
OutageRate implied_rate(const ListedOutage& entry, const Network& network, const Settings& settings) {
    constexpr double hours_per_year = 8760;
    const Outage& outage = entry.outage;
    const std::string_view kind = outage.branches.empty()
                                      ? (outage.generators.empty() ? "link" : "generator")
                                      : branch_kind_name(network, network.branches[outage.branches.front()]);
    const double repair_hours = settings.number(fmt::format("reliability.{}_repair_hours", kind));
    if (entry.probability == 0) {
        return {settings.number(fmt::format("reliability.{}_failures_per_year", kind)), repair_hours};
    }
    const double hours = std::max(repair_hours, 1.0);
    return {hours_per_year * entry.probability / (1 - entry.probability) / hours, hours};
}

/// Entries that one remark is about.
class Remark {
public:
    void add(const ListedOutage& entry) {
        entries_.push_back(entry.label.empty()
                               ? fmt::format("line {}", entry.line)
                               : fmt::format("{} (line {})", in_quotes(entry.label), entry.line));
    }

    void write(std::vector<std::string>& sentences, const std::string& file, std::string_view text) const {
        if (!entries_.empty()) {
            sentences.push_back(fmt::format(
                "{}: {} {}: {}", file, counted(entries_.size(), "entry", "entries"), text, listed(entries_)));
        }
    }

private:
    std::vector<std::string> entries_;
};

} // namespace

void settle_contingency_defaults(Settings& settings) {
    if (!settings.has_value(file_key)) {
        if (settings.has_value(subsystems_key)) {
            throw InputError(settings.where(subsystems_key),
                             fmt::format("{} is set alone; expected {} too", subsystems_key, file_key));
        }
        return;
    }
    for (const std::string key :
         {"contingencies.branches", "contingencies.generators", "contingencies.links"}) {
        if (settings.is_default(key)) {
            settings.set(key + "=none", settings.where(file_key));
        }
    }
    for (const char* extension : {".sub", ".SUB"}) {
        const std::filesystem::path beside = settings.path(file_key).replace_extension(extension);
        if (std::error_code unreadable; extension_of(settings) == "con" &&
                                        settings.is_default(subsystems_key) &&
                                        std::filesystem::exists(beside, unreadable)) {
            settings.set_file(subsystems_key, beside, settings.where(file_key));
        }
    }
}

std::vector<ListedOutage> read_contingency_file(const StudySource& source, PowerSystem& system) {
    if (!source.settings.has_value(file_key)) {
        return {};
    }
    const std::string file = printable(source.settings.path(file_key).string());
    list_bus_devices(system.network);
    ListedOutages list = read_entries(source, system.network);
    settle_unusable(list.unusable, source, file);
    if (list.entries.empty()) {
        throw InputError({file}, "the file lists no contingency that can be studied; expected at least one");
    }
    const BranchIndex first_switch{system.network.branches.count()};
    DeviceSwitches switches(system);
    for (ListedOutage& entry : list.entries) {
        for (const int device : entry.devices) {
            entry.outage.branches.push_back(switches.of(device));
        }
        sort_elements(entry.outage);
    }
    if (switches.count() > 0) {
        source.log.assumptions.push_back(fmt::format(
            "Each load or shunt that {} takes out has a bus of its own behind a switch: {}, from {} on.",
            file, counted(switches.count(), "added branch", "added branches"), element_name(first_switch)));
    }
    return std::move(list.entries);
}

std::vector<Contingency> listed_contingencies(std::vector<ListedOutage> entries, const StudySource& source,
                                              const Network& network, std::unordered_set<std::string>& taken,
                                              RateTable& rates) {
    const std::string file = printable(source.settings.path(file_key).string());
    std::vector<Contingency> list;
    Remark idle;
    Remark shortened;
    Remark repeated;
    Remark with_probability;
    Remark whole;
    for (ListedOutage& entry : entries) {
        const bool had_idle = drop_idle_elements(entry.outage, network);
        std::string name = outage_name(entry.outage);
        if (entry.outage.size() == 0 || !taken.insert(name).second) {
            (entry.outage.size() == 0 ? idle : repeated).add(entry);
            continue;
        }
        if (had_idle) {
            shortened.add(entry);
        }
        if ((entry.probability > 0 || entry.is_one_element) &&
            rates.emplace(name, ListedRate{implied_rate(entry, network, source.settings), {file, entry.line}})
                .second) {
            (entry.probability > 0 ? with_probability : whole).add(entry);
        }
        list.push_back({std::move(name), std::move(entry.label), std::move(entry.outage)});
    }
    InputLog& log = source.log;
    idle.write(log.warnings, file, "left out, with nothing in service to lose");
    shortened.write(log.warnings, file, "studied without the elements that are out of service already");
    repeated.write(log.warnings, file, "left out, with the same elements as an earlier outage");
    with_probability.write(log.assumptions, file, "with the file's probability as that of each hour");
    whole.write(
        log.assumptions, file,
        "with the outage rate of one transformer for all its windings, or of one line for all its sections");
    return list;
}

} // namespace gridrisk
