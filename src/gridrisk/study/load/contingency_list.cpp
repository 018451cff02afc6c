#include "gridrisk/study/load/contingency_list.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/breaker_table.hpp"
#include "gridrisk/study/load/contingency_input.hpp"
#include "gridrisk/study/load/element_filter.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <unordered_set>

namespace gridrisk {
namespace {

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
        if (const std::vector<std::int64_t>* rows = settings_.rows(key)) {
            for (const std::int64_t row : *rows) {
                add(parse_contingency(fmt::format("{}:{}", kind, row), network_, settings_.where(key)), key);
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
        if (switches > 0 && settings_.rows(key) == nullptr && settings_.text(key) == "all") {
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
            throw InputError(settings_.where(key), fmt::format("{} lists {} twice; expected each outage once",
                                                               key, contingency.name));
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
