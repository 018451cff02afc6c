#include "gridrisk/study/load/contingency_list.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/device_switches.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/rate_table.hpp"
#include "gridrisk/study/load/element_filter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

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

/// The contingencies of these entries, in order, but for those whose names are `taken`. The rates that the
/// file implies join `rates`.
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
    repeated.write(log.warnings, file, "left out, with the same elements as an earlier contingency");
    with_probability.write(log.assumptions, file, "with the file's probability as that of each hour");
    whole.write(
        log.assumptions, file,
        "with the outage rate of one transformer for all its windings, or of one line for all its sections");
    return list;
}

constexpr std::string_view pairs_key = "contingencies.pairs";

template <class Element>
bool can_fail(const Element& element) {
    return element.in_service;
}

bool can_fail(const Branch& branch) {
    return branch.in_service && branch.kind != BranchKind::switching_device;
}

bool can_fail(const Generator& generator) {
    return generator.in_service && generator.max_mw > 0;
}

class ContingencyList {
public:
    ContingencyList(const StudySource& source, const Network& network, RateTable& rates)
        : source_(source), settings_(source.settings), network_(network), rates_(rates),
          filter_(settings_, "contingencies", network) {}

    std::vector<Contingency> build(std::vector<ListedOutage> entries) {
        add_singles("contingencies.branches", "branch", network_.branches, &Outage::branches);
        note_switches();
        add_singles("contingencies.generators", "generator", network_.generators, &Outage::generators);
        add_singles("contingencies.links", "link", network_.links, &Outage::links);
        add_joint("contingencies.joint");
        add_breakers("contingencies.breakers");
        add_file(std::move(entries));
        add_pairs();
        return std::move(list_);
    }

private:
    template <class Elements, class Index>
    void add_singles(std::string_view key, std::string_view kind, const Elements& elements,
                     std::vector<Index> Outage::*of_kind) {
        if (const auto named = listed_elements(settings_, key, network_, kind)) {
            for (const Contingency& single : *named) {
                add(single, key);
            }
        } else if (settings_.text(key) == "all") {
            for (const Index index : elements.indices()) {
                if (can_fail(elements[index]) && filter_.takes(elements[index])) {
                    Contingency& single = list_.emplace_back();
                    single.name = element_name(index);
                    (single.outage.*of_kind).push_back(index);
                }
            }
        }
    }

    void note_switches() const {
        constexpr std::string_view key = "contingencies.branches";
        const auto switches = std::ranges::count_if(network_.branches, [&](const Branch& branch) {
            return branch.in_service && !can_fail(branch) && filter_.takes(branch);
        });
        if (switches > 0 && !settings_.items(key) && settings_.text(key) == "all") {
            source_.log.assumptions.push_back(
                fmt::format("\"all\" leaves out {}; list the rows of any that are to fail ({}).",
                            counted(switches, "switching device"), key));
        }
    }

    void add_joint(std::string_view key) {
        for (const std::string& text : settings_.texts(key)) {
            Contingency joint = parse_contingency(text, network_, settings_.where(key));
            if (joint.outage.size() < 2) {
                throw InputError(settings_.where(key),
                                 fmt::format("{} lists {}; expected two or more elements joined by +", key,
                                             in_quotes(text)));
            }
            add(std::move(joint), key);
        }
    }

    void add_breakers(std::string_view key) {
        if (!settings_.has_value(key)) {
            return;
        }
        for (BreakerGroup& group : read_breaker_table(source_.read(key), network_, source_.log)) {
            const std::string name = outage_name(group.contingency.outage);
            if (!listed_.insert(name).second || !rates_.emplace(name, group.rate).second) {
                throw InputError(
                    group.rate.where,
                    fmt::format("{} is in contingencies.joint or reliability.file too; expected it here "
                                "alone, with a row for each cause",
                                name));
            }
            list_.push_back(std::move(group.contingency));
        }
    }

    void add_file(std::vector<ListedOutage> entries) {
        if (!settings_.has_value("contingencies.file")) {
            return;
        }
        for (const Contingency& earlier : list_) {
            listed_.insert(outage_name(earlier.outage));
        }
        for (Contingency& entry :
             listed_contingencies(std::move(entries), source_, network_, listed_, rates_)) {
            entry.is_common_cause = entry.outage.size() > 1;
            list_.push_back(std::move(entry));
        }
    }

    /// The screen takes elements to fail independently, so a pair with a rate of its own goes round it.
    void add_pairs() {
        constexpr std::size_t most_branches_for_all = 1000;
        const std::string& choice = settings_.text(pairs_key);
        if (choice == "none") {
            return;
        }
        std::vector<BranchIndex> branches;
        for (const Contingency& each : list_) {
            if (each.outage.size() == 1 && !each.outage.branches.empty()) {
                branches.push_back(each.outage.branches.front());
            }
        }
        if (branches.size() < 2 || (choice == "all" && branches.size() > most_branches_for_all)) {
            throw InputError(settings_.where(pairs_key),
                             fmt::format("{} is \"{}\", with {} in contingencies.branches; expected {}",
                                         pairs_key, choice, counted(branches.size(), "branch", "branches"),
                                         branches.size() < 2 ? "two or more"
                                                             : fmt::format("up to {}, or \"riskiest\"",
                                                                           most_branches_for_all)));
        }
        std::ranges::sort(branches);
        if (choice == "all") {
            add_all_pairs(branches);
        } else {
            add_rated_pairs(branches);
        }
    }

    void add_all_pairs(const std::vector<BranchIndex>& branches) {
        for (std::size_t first = 0; first < branches.size(); ++first) {
            for (std::size_t second = first + 1; second < branches.size(); ++second) {
                add_if_new({{branches[first], branches[second]}, {}});
            }
        }
    }

    void add_rated_pairs(const std::vector<BranchIndex>& branches) {
        const auto is_chosen = [&](BranchIndex branch) {
            return std::ranges::binary_search(branches, branch);
        };
        for (const auto& [name, rate] : rates_) {
            const Outage outage = parse_contingency(name, network_, rate.where).outage;
            if (outage.size() == 2 && std::ranges::count_if(outage.branches, is_chosen) == 2) {
                add_if_new(outage);
            }
        }
    }

    void add_if_new(const Outage& outage) {
        if (std::string name = outage_name(outage); listed_.insert(name).second) {
            list_.push_back({std::move(name), {}, outage});
        }
    }

    void add(Contingency contingency, std::string_view key) {
        require_in_service(contingency.outage, network_, settings_.where(key));
        if (!listed_.insert(outage_name(contingency.outage)).second) {
            throw InputError(settings_.where(key),
                             fmt::format("{} lists {} twice; expected each contingency once", key,
                                         named_in_message(contingency.outage, network_)));
        }
        list_.push_back(std::move(contingency));
    }

    const StudySource& source_;
    const Settings& settings_;
    const Network& network_;
    RateTable& rates_;
    ElementFilter filter_;
    std::vector<Contingency> list_;
    std::unordered_set<std::string> listed_;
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

std::vector<Contingency> list_contingencies(const StudySource& source, const Network& network,
                                            std::vector<ListedOutage> entries, RateTable& rates) {
    std::vector<Contingency> list = ContingencyList(source, network, rates).build(std::move(entries));
    const ElementLabels labels(network);
    for (Contingency& contingency : list) {
        if (contingency.label.empty()) {
            contingency.label = labels.of(contingency.outage);
        }
    }
    return list;
}

std::vector<Contingency> list_pair_candidates(const StudySource& source, std::span<const Contingency> list) {
    std::vector<Contingency> singles;
    if (source.settings.text(pairs_key) == "riskiest") {
        std::ranges::copy_if(list, std::back_inserter(singles), [](const Contingency& each) {
            return each.outage.size() == 1 && !each.outage.branches.empty();
        });
        std::ranges::sort(singles, {},
                          [](const Contingency& single) { return single.outage.branches.front(); });
        source.log.assumptions.emplace_back(
            "The branches of a screened pair fail independently (contingencies.pairs).");
    }
    return singles;
}

} // namespace gridrisk
