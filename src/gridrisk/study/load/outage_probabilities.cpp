#include "gridrisk/study/load/outage_probabilities.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <unordered_set>

namespace gridrisk {
namespace {

constexpr std::array<std::string_view, 5> kinds{"line", "transformer", "switch", "generator", "link"};

/// One element of a contingency.
struct FailingElement {
    Outage alone;
    std::string name;
    std::size_t kind; ///< Its place in `kinds`.
};

std::vector<FailingElement> elements_of(const Outage& outage, const Network& network) {
    std::vector<FailingElement> elements;
    const auto add = [&](Outage alone, std::string_view kind) {
        std::string name = outage_name(alone);
        elements.push_back({std::move(alone), std::move(name),
                            static_cast<std::size_t>(std::ranges::find(kinds, kind) - kinds.begin())});
    };
    for (const BranchIndex branch : outage.branches) {
        add({{branch}, {}}, branch_kind_name(network, network.branches[branch]));
    }
    for (const GeneratorIndex unit : outage.generators) {
        add({{}, {unit}}, "generator");
    }
    for (const LinkIndex link : outage.links) {
        add({{}, {}, {link}}, "link");
    }
    return elements;
}

/// Switches that open along with other elements only clear the fault of those.
std::vector<FailingElement> faulted_elements(const Outage& outage, const Network& network) {
    std::vector<FailingElement> elements = elements_of(outage, network);
    const auto is_switch = [](const FailingElement& element) { return kinds[element.kind] == "switch"; };
    if (!std::ranges::all_of(elements, is_switch)) {
        std::erase_if(elements, is_switch);
    }
    return elements;
}

/// The rates for elements that have none of their own.
class KindRates {
public:
    explicit KindRates(const Settings& settings) {
        for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
            const std::string failures = fmt::format("reliability.{}_failures_per_year", kinds[kind]);
            const std::string repair = fmt::format("reliability.{}_repair_hours", kinds[kind]);
            rate_[kind] = {settings.number(failures), settings.number(repair)};
            is_typical_[kind] =
                kinds[kind] != "switch" && settings.is_default(failures) && settings.is_default(repair);
        }
    }

    OutageRate of(const FailingElement& element, const RateTable& rates) {
        if (const auto own = rates.find(element.name); own != rates.end()) {
            return own->second.rate;
        }
        users_[element.kind].insert(element.name);
        return rate_[element.kind];
    }

    double repair_hours(const Outage& outage, const Study& study) const {
        const auto listed_or = [&](const std::string& name, double otherwise) {
            const auto own = study.listed_repair_hours.find(name);
            return own != study.listed_repair_hours.end() ? own->second : otherwise;
        };
        double shortest = no_limit;
        for (const FailingElement& element : faulted_elements(outage, study.system.network)) {
            shortest = std::min(shortest, listed_or(element.name, rate_[element.kind].repair_hours));
        }
        return outage.size() > 1 ? listed_or(outage_name(outage), shortest) : shortest;
    }

    void note(InputLog& log) const {
        for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
            if (!users_[kind].empty()) {
                log.assumptions.push_back(fmt::format(
                    "{} without outage data: {} failures a year and {} h to repair ({}reliability.{}_*).",
                    counted(users_[kind].size(), kinds[kind], kinds[kind] == "switch" ? "switches" : ""),
                    rate_[kind].failures_per_year, rate_[kind].repair_hours,
                    is_typical_[kind] ? "medians of RTS-GMLC; " : "", kinds[kind]));
            }
        }
    }

private:
    std::array<OutageRate, kinds.size()> rate_{};
    std::array<bool, kinds.size()> is_typical_{};
    std::array<std::unordered_set<std::string>, kinds.size()> users_;
};

void warn_of_unused_joint_rates(std::span<const Contingency> contingencies, const RateTable& rates,
                                InputLog& log) {
    std::unordered_set<std::string> studied;
    for (const Contingency& contingency : contingencies) {
        if (contingency.name.find('+') != std::string::npos) {
            studied.insert(outage_name(contingency.outage));
        }
    }
    std::vector<std::string> unused;
    for (const auto& [name, listed_rate] : rates) {
        if (name.find('+') != std::string::npos && !studied.contains(name)) {
            unused.push_back(name);
        }
    }
    if (!unused.empty()) {
        log.warn(rates.at(unused.front()).where, "multiple contingencies that have a rate but are not in "
                                                 "contingencies.joint, and so are not studied: " +
                                                     listed(unused));
    }
}

} // namespace

double repair_hours_of(const Outage& outage, const Study& study) {
    return KindRates(*study.settings).repair_hours(outage, study);
}

// The beta-factor model: a share of the failures of each element take the others with it. So the most
// reliable element bounds the rate.
void settle_repairs(Study& study, RateTable& rates, InputLog& log) {
    constexpr std::string_view share_key = "reliability.common_cause_share";
    const double share = study.settings->number(share_key);
    KindRates kind_rates(*study.settings);
    for (const auto& [name, listed_rate] : rates) {
        study.listed_repair_hours.emplace(name, listed_rate.rate.repair_hours);
    }
    std::size_t common_causes = 0;
    for (Contingency& contingency : study.contingencies) {
        contingency.repair_hours = kind_rates.repair_hours(contingency.outage, study);
        if (!contingency.is_common_cause) {
            continue;
        }
        double fewest_failures = no_limit;
        const std::vector<FailingElement> faulted =
            faulted_elements(contingency.outage, study.system.network);
        for (const FailingElement& element : faulted) {
            fewest_failures = std::min(fewest_failures, kind_rates.of(element, rates).failures_per_year);
        }
        const bool is_shared = faulted.size() > 1;
        const ListedRate usual{{(is_shared ? share : 1) * fewest_failures, contingency.repair_hours}, {}};
        common_causes += rates.emplace(outage_name(contingency.outage), usual).second && is_shared ? 1 : 0;
    }
    if (common_causes > 0) {
        log.assumptions.push_back(fmt::format(
            "{} of contingencies.file without outage data: a common cause, {:g} times as frequent as "
            "the failure of its most reliable element, with its elements' shortest repair ({}).",
            counted(common_causes, "multiple contingency", "multiple contingencies"), share, share_key));
    }
}

void set_probabilities(std::span<Contingency> contingencies, const Network& network, const RateTable& rates,
                       const Settings& settings, InputLog& log) {
    KindRates kind_rates(settings);
    std::size_t independent = 0;
    for (Contingency& contingency : contingencies) {
        const Outage& outage = contingency.outage;
        if (const auto own = rates.find(outage_name(outage)); own != rates.end()) {
            contingency.probability = own->second.rate.unavailability();
            continue;
        }
        contingency.probability = 1;
        for (const FailingElement& element : elements_of(outage, network)) {
            contingency.probability *= kind_rates.of(element, rates).unavailability();
        }
        independent += outage.size() > 1 ? 1 : 0;
    }
    kind_rates.note(log);
    if (independent > 0) {
        log.assumptions.push_back(
            fmt::format("{} without outage data: the elements fail independently.",
                        counted(independent, "multiple contingency", "multiple contingencies")));
    }
    warn_of_unused_joint_rates(contingencies, rates, log);
}

std::vector<FailureProcess> list_failures(std::span<const Contingency> contingencies, const Network& network,
                                          const RateTable& rates, const Settings& settings) {
    KindRates kind_rates(settings);
    std::vector<FailureProcess> failures;
    std::unordered_set<std::string> names;
    const auto add = [&](const std::string& name, const Outage& outage, OutageRate rate) {
        if (names.insert(name).second) {
            failures.push_back({name, outage, rate});
        }
    };
    for (const Contingency& contingency : contingencies) {
        if (const auto own = rates.find(outage_name(contingency.outage)); own != rates.end()) {
            add(own->first, contingency.outage, own->second.rate);
            continue;
        }
        for (const FailingElement& element : elements_of(contingency.outage, network)) {
            add(element.name, element.alone, kind_rates.of(element, rates));
        }
    }
    return failures;
}

} // namespace gridrisk
