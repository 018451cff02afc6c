#include "gridrisk/commands/loading/loading_outcome.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gridrisk {
namespace {

double load_at(const PlannedTransformer& planned, double hot_spot_c) {
    return planned.heating.load_pu(hot_spot_c, planned.ambient_c).value();
}

double paper_life_years(const PaperInsulation& paper, double wear, double hot_spot_c) {
    return paper.life_years(paper.dp(wear), paper.scission_per_hour.at(hot_spot_c));
}

std::vector<Outcome> plan_numbers(const LoadingPlan& plan) {
    const WearCosts& costs = plan.course.costs;
    return {
        {"hot_spot_c", "degC", plan.years.front().hot_spot_c},
        {"life_years", "years", plan.life_years},
        {"loading_pu", "p.u.", plan.years.front().loading_pu},
        {"final_dp", "1", plan.years.back().final_dp},
        {"total_cost", "paper lives", costs.total()},
        {"usage_cost", "paper lives", costs.usage},
        {"maintenance_cost", "paper lives", costs.maintenance},
        {"failure_cost", "paper lives", costs.failure},
        {"wear_cost", "paper lives", costs.wear},
    };
}

std::vector<Outcome> fleet_numbers(const FleetAgeing& fleet, bool stands_alone) {
    const auto sum = [&](auto member) {
        const auto values = column(fleet.totals, member);
        return std::accumulate(values.begin(), values.end(), 0.0);
    };
    const double hottest = std::ranges::max(column(fleet.totals, &AgeingTotals::peak_hot_spot_c));
    const double shortest = std::ranges::min(column(fleet.totals, &AgeingTotals::life_years));
    std::vector<Outcome> numbers{
        {"hours", "h", static_cast<double>(fleet.hours)},
        {"failed_hours", "h", static_cast<double>(fleet.failed_hours)},
        {"peak_hot_spot_c", "degC", hottest},
        {"shortest_life_years", "years", shortest},
        {"loss_of_life_hours", "h", sum(&AgeingTotals::loss_of_life_hours)},
        {"hours_over_hot_spot_limit", "h", sum(&AgeingTotals::hours_over_hot_spot_limit)},
        {"hours_over_top_oil_limit", "h", sum(&AgeingTotals::hours_over_top_oil_limit)},
        {"hours_over_current_limit", "h", sum(&AgeingTotals::hours_over_current_limit)},
        {"dp_alerts", "1",
         static_cast<double>(std::ranges::count_if(fleet.totals, &AgeingTotals::has_dp_alert))},
    };
    if (stands_alone) {
        numbers.insert(numbers.begin(), {{"hot_spot_c", "degC", hottest}, {"life_years", "years", shortest}});
    }
    return numbers;
}

} // namespace

LoadingPlan plan_loading(const PlannedTransformer& planned) {
    WearProblem problem = planned.problem;
    WearModel& model = problem.model;
    if (planned.fixed_hot_spot_c) {
        model.min_hot_spot_c = model.max_hot_spot_c = *planned.fixed_hot_spot_c;
    }
    LoadingPlan plan{plan_with_receding_horizon(problem), {}};
    for (const WearYear& year : plan.course.years) {
        plan.years.push_back({year.action == no_wear_action ? "" : model.actions[year.action].name,
                              year.hot_spot_c, load_at(planned, year.hot_spot_c),
                              planned.paper.dp(year.end.front()), year.failures_per_year});
    }
    const WearYear& first = plan.course.years.front();
    plan.life_years =
        paper_life_years(planned.paper, model.kept(first.action, 0) * first.start.front(), first.hot_spot_c);
    return plan;
}

std::vector<ConstantLoading> cost_curve_of(const PlannedTransformer& planned) {
    const WearProblem& problem = planned.problem;
    const WearModel& model = problem.model;
    const Wear start = with_measurements(problem.start, problem.measurements, 0);
    constexpr int steps = 30;
    std::vector<ConstantLoading> curve;
    for (int step = 0; step <= steps; ++step) {
        const double celsius =
            model.min_hot_spot_c + (model.max_hot_spot_c - model.min_hot_spot_c) * step / steps;
        const WearPlan plan = follow_plan(model, start, std::vector(problem.horizon_years, no_wear_action),
                                          std::vector(problem.horizon_years, celsius));
        curve.push_back({celsius, load_at(planned, celsius), plan.end.costs.total(),
                         paper_life_years(planned.paper, start.front(), celsius)});
    }
    return curve;
}

FleetAgeing age_fleet(const LoadedFleet& fleet, const std::function<void(const FleetBand&)>& take) {
    const int steps = fleet.flows.steps_per_hour;
    std::vector<HourlyAgeing> units =
        column(fleet.transformers, [&](const OilTransformer& unit) { return HourlyAgeing(unit, steps); });
    std::vector<double> last_load(units.size(), 1.0);
    FleetAgeing ageing{{}, fleet.flows.hours.size()};
    for (std::size_t first = 0; first < ageing.hours; first += fleet.flows.band_hours) {
        const std::size_t count = std::min(fleet.flows.band_hours, ageing.hours - first);
        const std::vector<double> loads = fleet.flows.load_pu(first, count);
        const std::vector<float> room(count * units.size(), std::numeric_limits<float>::quiet_NaN());
        FleetBand band{first, room, room, room};
        for (std::size_t step = 0, at = 0; step < count * steps; ++step) {
            bool failed = false;
            for (std::size_t unit = 0; unit < units.size(); ++unit, ++at) {
                failed = failed || std::isnan(loads[at]);
                last_load[unit] = std::isnan(loads[at]) ? last_load[unit] : loads[at];
                const OilAndHotSpot now =
                    units[unit].add_step(last_load[unit], fleet.ambient_c[first * steps + step]);
                const auto keep_peak = [&](std::vector<float>& table, double value) {
                    float& peak = table[step / steps * units.size() + unit];
                    peak = std::fmax(peak, static_cast<float>(value));
                };
                keep_peak(band.loading_pu, loads[at]);
                keep_peak(band.top_oil_c, now.top_oil_c);
                keep_peak(band.hot_spot_c, now.hot_spot_c);
            }
            ageing.failed_hours += failed ? 1 : 0; // Only the hourly flows of risk can fail.
        }
        take(band);
    }
    ageing.totals = column(units, &HourlyAgeing::totals);
    return ageing;
}

std::vector<Outcome> LoadingOutcome::numbers() const {
    std::vector<Outcome> all = plan ? plan_numbers(*plan) : std::vector<Outcome>();
    if (fleet) {
        std::ranges::move(fleet_numbers(*fleet, !plan), std::back_inserter(all));
    }
    return all;
}

std::string LoadingOutcome::failure() const {
    std::string text;
    const auto add = [&](const std::string& sentence) { text += (text.empty() ? "" : " ") + sentence; };
    if (plan && !plan->course.feasible) {
        add("No plan was found that keeps every stress within its life for a whole horizon: lower the hot "
            "spot, shorten loading.horizon_years or offer an action.");
    }
    if (plan && !plan->course.converged) {
        add("The optimiser did not converge on the temperatures.");
    }
    if (fleet && fleet->failed_hours > 0) {
        add(fmt::format("The risk result has no flows in {}, so the loads of the hour before were used.",
                        counted(fleet->failed_hours, "hour")));
    }
    return text;
}

} // namespace gridrisk
