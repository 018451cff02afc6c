#include "gridrisk/health/assessment.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Follows an asset's age through its events, adds what was observed of it to `lifetimes`, and returns its
/// last age. A failure is repaired as new.
double follow_age(const Fleet& fleet, int index, int mode, std::vector<Lifetime>& lifetimes) {
    const Asset& asset = fleet.assets[index];
    Seconds time = *asset.in_service;
    const Seconds observed_from = asset.observed_from.value_or(time);
    double age = 0;
    const auto live_until = [&](Seconds end, bool failed) {
        const double entry = age + in_years(std::max<Seconds>(observed_from - time, 0));
        age += in_years(std::max<Seconds>(end - time, 0));
        time = std::max(time, end);
        if (failed && end >= observed_from) { // On the first day too, which counts as half of one.
            lifetimes.push_back({entry, age > entry ? age : entry + 0.5 / days_per_year, true});
        } else if (age > entry) {
            lifetimes.push_back({entry, age, false});
        }
    };
    for (const AssetEvent& event : fleet.events_for(index, mode)) {
        live_until(event.time, !event.task);
        age *= event.task ? fleet.tasks[*event.task].age_kept : 0;
    }
    live_until(fleet.end_of_history(index), false);
    return age;
}

void judge_fit(const WeibullFit& fit, ModeHealth& health) {
    health.converged = fit.converged;
    health.has_forecast = !std::isnan(fit.shape.value);
    health.is_thin = fit.failures < enough_events || !health.has_forecast;
    const std::string data =
        fmt::format("{} in {:.1f} asset-years", counted(fit.failures, "failure"), fit.years_at_risk);
    if (!health.has_forecast) {
        health.warnings.push_back(fmt::format("the data is too thin for a forecast: no Weibull hazard can be "
                                              "fitted to {}; give more history, or shape and scale_years",
                                              data));
    } else if (health.is_thin) {
        health.warnings.push_back(fmt::format("the data is thin: the Weibull hazard rests on {}", data));
    }
}

} // namespace

ModeHealth assess_age(const Fleet& fleet, int mode, std::optional<double> confidence) {
    const auto& model = std::get<AgeModel>(fleet.modes[mode].model);
    ModeHealth health;
    std::vector<Lifetime> own;
    for (const int asset : fleet.modes[mode].assets) {
        const double age = follow_age(fleet, asset, mode, own);
        if (!fleet.is_retired(asset)) {
            health.assets.push_back({.asset = asset, .age_years = age});
        }
    }

    WeibullFit fit;
    if (model.given) {
        fit.shape.value = model.given->shape;
        fit.scale_years.value = model.given->scale_years;
    } else {
        fit = fit_weibull(model.lifetimes.empty() ? own : model.lifetimes, confidence);
        judge_fit(fit, health);
        const auto has_no_start = [&](int asset) { return !fleet.assets[asset].observed_from; };
        if (const auto count = std::ranges::count_if(fleet.modes[mode].assets, has_no_start);
            count > 0 && model.lifetimes.empty()) {
            health.assumptions.push_back(
                fmt::format("every failure of {} since entering service is on record (observed_from).",
                            counted(count, "asset")));
        }
    }
    health.model = fit;

    const std::vector<int> tasks = fleet.tasks_for(mode);
    if (fit.shape.value < 1 && !tasks.empty()) {
        health.warnings.push_back(
            fmt::format("the shape is {:.3g}, so the hazard falls with age, and tasks make things worse",
                        fit.shape.value));
    }
    for (AssetHealth& asset : health.assets) {
        asset.outlook = weibull_outlook(fit.weibull(), asset.age_years, fleet.horizon);
        for (const int task : tasks) {
            const double age = asset.age_years * fleet.tasks[task].age_kept;
            asset.add_task(task, weibull_outlook(fit.weibull(), age, fleet.horizon));
        }
    }
    return health;
}

// Equation 12 of Jiang et al. (2006) has this difference the wrong way round, and takes it after one step,
// when it is 0 for all but the last working state.
void AssetHealth::add_task(int task, const Outlook& after) {
    tasks.push_back({task, outlook.probability_in_horizon() - after.probability_in_horizon(),
                     after.time_to_failure_years - outlook.time_to_failure_years, after.failures_per_year});
}

std::vector<ModeHealth> assess_health(const Fleet& fleet, std::optional<double> confidence) {
    std::vector<ModeHealth> modes;
    for (int mode = 0; mode < std::ssize(fleet.modes); ++mode) {
        const bool by_age = std::holds_alternative<AgeModel>(fleet.modes[mode].model);
        modes.push_back((by_age ? assess_age : assess_condition)(fleet, mode, confidence));
        if (!modes.back().converged) {
            modes.back().warnings.emplace_back("the fit did not converge, so do not rely on its figures");
        }
    }
    return modes;
}

double failures_per_year(std::span<const ModeHealth> modes) {
    double sum = 0;
    for (const ModeHealth& mode : modes) {
        for (const AssetHealth& asset : mode.assets) {
            sum += asset.outlook.failures_per_year;
        }
    }
    return sum;
}

} // namespace gridrisk
