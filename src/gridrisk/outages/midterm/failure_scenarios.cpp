#include "gridrisk/outages/midterm/failure_scenarios.hpp"

#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/outages/midterm/midterm_problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace gridrisk::outages {
namespace {

constexpr std::size_t most_scenarios = 1'000'000;

template <class Index>
void add_elements(std::vector<Index>& all, const std::vector<Index>& more) {
    for (const Index element : more) {
        if (const auto place = std::ranges::lower_bound(all, element);
            place == all.end() || *place != element) {
            all.insert(place, element);
        }
    }
}

class ScenarioLister {
public:
    ScenarioLister(std::span<const FailureProcess> processes, double lead_time_hours, double least_share)
        : processes_(processes), lead_time_hours_(lead_time_hours), least_share_(least_share) {}

    void add_asset(BranchIndex asset) {
        const Outage alone{{asset}, {}};
        double none_out = 1;
        others_.clear();
        for (const FailureProcess& process : processes_) {
            if (process.outage != alone) {
                const double probability = probability_of(process);
                none_out *= 1 - probability;
                others_.push_back({&process.outage, probability / (1 - probability)});
            }
        }
        std::ranges::stable_sort(others_, std::greater(), &Other::odds);
        for (std::size_t place = others_.size(); place > 1; --place) {
            others_[place - 2].most_gain_after =
                others_[place - 1].most_gain_after * std::max(others_[place - 1].odds, 1.0);
        }
        found_.of_asset.emplace_back();
        place_of_outage_.clear();
        record(alone, none_out);
        extend(alone, none_out, 0);
    }

    FailureScenarios finish() && { return std::move(found_); }

private:
    struct Other {
        const Outage* outage = nullptr;
        double odds = 0;
        double most_gain_after = 1; ///< By which later ones can raise a share.
    };

    double probability_of(const FailureProcess& process) const {
        const double probability = process.rate.failures_per_year * lead_time_hours_ / hours_per_year;
        if (probability >= 1) {
            throw InputError(
                fmt::format("{} fails {:.3g} times in the lead time of {} h, which is no probability; "
                            "expected a shorter outages.lead_time_hours",
                            process.name, probability, lead_time_hours_));
        }
        return probability;
    }

    void record(const Outage& outage, double share) {
        const auto [known, is_new] = numbers_.try_emplace(outage_name(outage), found_.outages.size());
        if (is_new) {
            found_.outages.push_back(outage);
        }
        std::vector<FailureScenario>& scenarios = found_.of_asset.back();
        const auto [place, is_first] = place_of_outage_.try_emplace(known->second, scenarios.size());
        (is_first ? scenarios.emplace_back(FailureScenario{known->second}) : scenarios[place->second])
            .share += share;
        if (++recorded_ > most_scenarios) {
            throw InputError(fmt::format("there are more than {} failure scenarios; expected a higher "
                                         "outages.least_scenario_probability",
                                         most_scenarios));
        }
    }

    void extend(const Outage& outage, double share, std::size_t first) {
        for (const Other& other : std::span(others_).subspan(first)) {
            const double with = share * other.odds;
            if (with * other.most_gain_after < least_share_) {
                return;
            }
            Outage larger = outage;
            add_elements(larger.branches, other.outage->branches);
            add_elements(larger.generators, other.outage->generators);
            add_elements(larger.links, other.outage->links);
            if (with >= least_share_) {
                record(larger, with);
            }
            extend(larger, with, ++first);
        }
    }

    std::span<const FailureProcess> processes_;
    double lead_time_hours_;
    double least_share_;
    FailureScenarios found_;
    std::map<std::string, int> numbers_; ///< Of the outages, by name.
    std::size_t recorded_ = 0;

    // Of the present asset.
    std::vector<Other> others_; ///< By falling odds.
    std::map<int, std::size_t> place_of_outage_;
};

} // namespace

double FailureScenarios::share_left_out(int asset) const {
    double left = 1;
    for (const FailureScenario& scenario : of_asset[asset]) {
        left -= scenario.share;
    }
    return std::max(left, 0.0);
}

double FailureScenarios::most_left_out() const {
    double most = 0;
    for (int asset = 0; asset < std::ssize(of_asset); ++asset) {
        most = std::max(most, share_left_out(asset));
    }
    return most;
}

FailureScenarios list_scenarios(std::span<const BranchIndex> assets,
                                std::span<const FailureProcess> processes, double lead_time_hours,
                                double least_share) {
    ScenarioLister lister(processes, lead_time_hours, least_share);
    for (const BranchIndex asset : assets) {
        lister.add_asset(asset);
    }
    return std::move(lister).finish();
}

} // namespace gridrisk::outages
