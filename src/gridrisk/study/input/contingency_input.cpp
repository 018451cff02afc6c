#include "gridrisk/study/input/contingency_input.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/contingency_file.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

constexpr std::string_view file_key = "contingencies.file";
constexpr std::string_view subsystems_key = "contingencies.subsystems";

std::string extension_of(const Settings& settings) {
    return folded(settings.path(file_key).extension().string());
}

std::vector<ListedOutage> read_entries(const StudySource& source, const Network& network) {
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
    const std::string_view kind =
        outage.branches.empty() ? (outage.generators.empty() ? "link" : "generator")
        : entry.is_one_transformer || is_transformer(network, network.branches[outage.branches.front()])
            ? "transformer"
            : "line";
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

std::vector<Contingency> read_contingency_file(const StudySource& source, const Network& network,
                                               std::unordered_set<std::string>& taken, RateTable& rates) {
    const std::string file = printable(source.settings.path(file_key).string());
    std::vector<ListedOutage> entries = read_entries(source, network);
    if (entries.empty()) {
        throw InputError({file}, "the file lists no contingency; expected at least one");
    }
    std::vector<Contingency> list;
    Remark idle;
    Remark shortened;
    Remark repeated;
    Remark with_probability;
    Remark transformers;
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
        if ((entry.probability > 0 || entry.is_one_transformer) &&
            rates.emplace(name, ListedRate{implied_rate(entry, network, source.settings), {file, entry.line}})
                .second) {
            (entry.probability > 0 ? with_probability : transformers).add(entry);
        }
        list.push_back({std::move(name), std::move(entry.label), std::move(entry.outage)});
    }
    InputLog& log = source.log;
    idle.write(log.warnings, file, "left out, with nothing in service to lose");
    shortened.write(log.warnings, file, "studied without the elements that are out of service already");
    repeated.write(log.warnings, file, "left out, with the same elements as an earlier outage");
    with_probability.write(log.assumptions, file, "with the file's probability as that of each hour");
    transformers.write(log.assumptions, file, "with the outage rate of one transformer for all its windings");
    return list;
}

} // namespace gridrisk
