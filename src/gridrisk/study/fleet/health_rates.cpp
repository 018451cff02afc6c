#include "gridrisk/study/fleet/health_rates.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/study/fleet/asset_elements.hpp"
#include "gridrisk/study/fleet/health_study.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

namespace gridrisk {
namespace {

/// What an outage's repair takes where a failure mode does not say.
double usual_repair_hours(const Outage& outage, const Study& study, const RateTable& rates) {
    if (const auto own = rates.find(outage_name(outage)); own != rates.end()) {
        return own->second.rate.repair_hours;
    }
    const Network& network = study.system.network;
    std::string kind = outage.generators.empty() ? "link" : "generator";
    if (!outage.branches.empty()) {
        kind = is_transformer(network, network.branches[outage.branches.front()]) ? "transformer" : "line";
    }
    return study.settings->number("reliability." + kind + "_repair_hours");
}

/// The failure modes of an element add up (Abiri-Jahromi et al., 2013, equation 1).
struct RateSum {
    SourceLine where;
    double usual_repair_hours = 0;
    double failures_per_year = 0;
    double hours_out_per_year = 0;
    std::set<int> assets = {};

    void add(double failures, std::optional<double> repair_hours) {
        failures_per_year += failures;
        hours_out_per_year += failures * repair_hours.value_or(usual_repair_hours);
    }
};

std::map<std::string, RateSum> add_up(const Fleet& fleet, std::span<const ModeHealth> health,
                                      const Study& study, const RateTable& rates) {
    std::map<std::string, RateSum> sums;
    for (std::size_t mode = 0; mode < health.size(); ++mode) {
        for (const AssetHealth& assessed : health[mode].assets) {
            const Asset& asset = fleet.assets[assessed.asset];
            if (asset.element.empty()) {
                continue;
            }
            const Outage outage = parse_contingency(asset.element, study.system.network, asset.where).outage;
            RateSum& sum = sums.try_emplace(outage_name(outage),
                                            RateSum{asset.where, usual_repair_hours(outage, study, rates)})
                               .first->second;
            sum.add(health[mode].converged ? assessed.outlook.failures_per_year : not_known,
                    fleet.modes[mode].repair_hours);
            if (sum.assets.insert(assessed.asset).second) {
                sum.add(asset.other_failures_per_year, std::nullopt);
            }
        }
    }
    return sums;
}

} // namespace

void take_rates_from_health(Study& study, RateTable& rates, InputLog& log) {
    const Settings& settings = *study.settings;
    if (settings.members("health.modes").empty() || !settings.boolean("health.sets_outage_rates")) {
        return;
    }
    Fleet fleet = read_fleet(study, log);
    find_elements(fleet, study.system.network);
    const std::vector<ModeHealth> health = assess_health(fleet, std::nullopt);
    log_notices(fleet, health, log);

    const std::map<std::string, RateSum> sums = add_up(fleet, health, study, rates);
    std::vector<std::string> unknown;
    for (const auto& [name, sum] : sums) {
        if (std::isfinite(sum.failures_per_year)) {
            const double hours = sum.failures_per_year > 0 ? sum.hours_out_per_year / sum.failures_per_year
                                                           : sum.usual_repair_hours;
            rates.insert_or_assign(name, ListedRate{{sum.failures_per_year, hours}, sum.where});
        } else {
            unknown.push_back(name);
        }
    }
    if (sums.size() > unknown.size()) {
        log.assumptions.push_back(
            fmt::format("{} at the rate that asset health forecasts for {:g} days "
                        "(health.sets_outage_rates).",
                        counted(sums.size() - unknown.size(), "element fails", "elements fail"),
                        fleet.horizon.steps * fleet.horizon.step_days));
    }
    if (sums.empty()) {
        log.warnings.emplace_back(
            "no assessed asset has an element in health.assets, so asset health sets no "
            "outage rate");
    } else if (!unknown.empty()) {
        log.warnings.push_back(
            "elements that keep their usual outage rate, as one of their failure modes has no "
            "forecast: " +
            listed(unknown));
    }
}

} // namespace gridrisk
