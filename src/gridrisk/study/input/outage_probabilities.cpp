#include "gridrisk/study/input/outage_probabilities.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>
#include <unordered_set>

namespace gridrisk {
namespace {

/// The rate for elements of one kind that have none of their own.
class KindRate {
public:
    KindRate(std::string kind, const Settings& settings) : kind_(std::move(kind)) {
        const std::string failures = fmt::format("reliability.{}_failures_per_year", kind_);
        const std::string repair = fmt::format("reliability.{}_repair_hours", kind_);
        rate_ = {settings.number(failures), settings.number(repair)};
        is_typical_ = settings.is_default(failures) && settings.is_default(repair);
    }

    template <class Index>
    double unavailability(Index element, const RateTable& rates) {
        if (const auto own = rates.find(element_name(element)); own != rates.end()) {
            return own->second.rate.unavailability();
        }
        users_.insert(position(element));
        return rate_.unavailability();
    }

    OutageRate rate() const { return rate_; }

    void note(InputLog& log) const {
        if (!users_.empty()) {
            log.assumptions.push_back(fmt::format(
                "{} without outage data: {} failures a year and {} h to repair ({}reliability.{}_*).",
                counted(users_.size(), kind_), rate_.failures_per_year, rate_.repair_hours,
                is_typical_ ? "medians of RTS-GMLC; " : "", kind_));
        }
    }

private:
    std::string kind_;
    OutageRate rate_;
    bool is_typical_ = false;
    std::unordered_set<int> users_;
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
        log.warn(
            rates.at(unused.front()).where,
            "joint outages that have a rate but are not in contingencies.joint, and so are not studied: " +
                listed(unused));
    }
}

} // namespace

void set_probabilities(std::span<Contingency> contingencies, const Network& network, const RateTable& rates,
                       const Settings& settings, InputLog& log) {
    KindRate lines("line", settings);
    KindRate transformers("transformer", settings);
    KindRate generators("generator", settings);
    KindRate links("link", settings);
    std::size_t independent = 0;
    for (Contingency& contingency : contingencies) {
        const Outage& outage = contingency.outage;
        if (const auto own = rates.find(outage_name(outage)); own != rates.end()) {
            contingency.probability = own->second.rate.unavailability();
            continue;
        }
        contingency.probability = 1;
        for (const BranchIndex branch : outage.branches) {
            KindRate& kind = is_transformer(network, network.branches[branch]) ? transformers : lines;
            contingency.probability *= kind.unavailability(branch, rates);
        }
        for (const GeneratorIndex generator : outage.generators) {
            contingency.probability *= generators.unavailability(generator, rates);
        }
        for (const LinkIndex link : outage.links) {
            contingency.probability *= links.unavailability(link, rates);
        }
        independent += outage.size() > 1 ? 1 : 0;
    }
    lines.note(log);
    transformers.note(log);
    generators.note(log);
    links.note(log);
    if (independent > 0) {
        log.assumptions.push_back(fmt::format("{} without outage data: the elements fail independently.",
                                              counted(independent, "joint outage")));
    }
    warn_of_unused_joint_rates(contingencies, rates, log);
}

std::vector<FailureProcess> list_failures(std::span<const Contingency> contingencies, const Network& network,
                                          const RateTable& rates, const Settings& settings) {
    const OutageRate line = KindRate("line", settings).rate();
    const OutageRate transformer = KindRate("transformer", settings).rate();
    const OutageRate generator = KindRate("generator", settings).rate();
    const OutageRate link = KindRate("link", settings).rate();
    std::vector<FailureProcess> failures;
    std::unordered_set<std::string> names;
    const auto add = [&](const Outage& outage, OutageRate of_its_kind) {
        if (const std::string name = outage_name(outage); names.insert(name).second) {
            const auto own = rates.find(name);
            failures.push_back({name, outage, own != rates.end() ? own->second.rate : of_its_kind});
        }
    };
    for (const Contingency& contingency : contingencies) {
        const Outage& outage = contingency.outage;
        if (rates.contains(outage_name(outage))) {
            add(outage, {});
            continue;
        }
        for (const BranchIndex branch : outage.branches) {
            add({{branch}, {}}, is_transformer(network, network.branches[branch]) ? transformer : line);
        }
        for (const GeneratorIndex unit : outage.generators) {
            add({{}, {unit}}, generator);
        }
        for (const LinkIndex each : outage.links) {
            add({{}, {}, {each}}, link);
        }
    }
    return failures;
}

} // namespace gridrisk
