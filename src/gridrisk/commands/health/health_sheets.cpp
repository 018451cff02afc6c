#include "gridrisk/commands/health/health_sheets.hpp"

#include "gridrisk/core/calendar_date.hpp"
#include "gridrisk/health/dissolved_gases.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

/// One mode, with all that its rows need.
struct ModeView {
    const Fleet& fleet;
    const FailureMode& mode;
    const ModeHealth& health;
    const ChainHealth* chain = std::get_if<ChainHealth>(&health.model);
};

std::string method_of(const FailureMode& mode) {
    if (const auto* age = std::get_if<AgeModel>(&mode.model)) {
        return age->given ? "given" : "likelihood";
    }
    const auto& condition = std::get<ConditionModel>(mode.model);
    if (!condition.step_probabilities.empty()) {
        return "given";
    }
    return condition.by_mean_sojourn ? "mean_sojourn" : "likelihood";
}

std::string verdict_on(const ModeHealth& health) {
    if (!health.converged) {
        return "not_converged";
    }
    if (!health.has_forecast) {
        return "too_thin";
    }
    return health.is_thin ? "thin" : "ok";
}

void add_mode(const ModeView& view, Sheet& sheet) {
    sheet.rows.push_back({view.mode.name, view.chain != nullptr ? "markov" : "weibull", method_of(view.mode),
                          verdict_on(view.health), static_cast<int>(view.health.assets.size()),
                          failures_per_year({&view.health, 1})});
}

void add_transitions(const ModeView& view, Sheet& sheet) {
    for (const auto& [from, to, rate] : view.chain->rates) {
        sheet.rows.push_back({view.mode.name, from + 1, to + 1, rate.value, rate.low, rate.high});
    }
}

void add_states(const ModeView& view, Sheet& sheet) {
    const StateMatrix& step = view.chain->step;
    const std::vector<double> steps = steps_to_failure(step);
    for (int state = 0; state < step.failed(); ++state) {
        const StateEvidence& seen = view.chain->evidence[state];
        const Outlook outlook = chain_outlook(step, certain_state(state, step.states()), view.fleet.horizon);
        sheet.rows.push_back({view.mode.name, state + 1, seen.departures, seen.years_seen,
                              seen.mean_sojourn_years, step.leaving(state), steps[state],
                              outlook.time_to_failure_years, outlook.probability_in_horizon()});
    }
}

void add_weibull(const ModeView& view, Sheet& sheet) {
    const auto& fit = std::get<WeibullFit>(view.health.model);
    sheet.rows.push_back({view.mode.name, fit.failures, fit.years_at_risk, fit.shape.value, fit.shape.low,
                          fit.shape.high, fit.scale_years.value, fit.scale_years.low, fit.scale_years.high});
}

void add_task_states(const ModeView& view, Sheet& sheet) {
    for (const TaskEffect& effect : view.chain->effects) {
        for (int state = 0; state < std::ssize(effect.target); ++state) {
            sheet.rows.push_back({view.fleet.tasks[effect.task].name, view.mode.name, effect.cases, state + 1,
                                  effect.target[state]});
        }
    }
}

void add_assets(const ModeView& view, Sheet& sheet) {
    for (const AssetHealth& health : view.health.assets) {
        const Asset& asset = view.fleet.assets[health.asset];
        const Reading latest = health.latest.value_or(Reading{.status = -1});
        sheet.rows.push_back({asset.name, asset.element, view.mode.name, health.state.value_or(-1) + 1,
                              health.age_years, health.outlook.probability_in_horizon(),
                              health.outlook.failures_per_year, health.outlook.time_to_failure_years,
                              latest.status + 1, latest.rule, fault_text(latest.fault)});
    }
}

void add_tasks(const ModeView& view, Sheet& sheet) {
    for (const AssetHealth& health : view.health.assets) {
        for (const TaskBenefit& benefit : health.tasks) {
            sheet.rows.push_back({view.fleet.assets[health.asset].name, view.mode.name,
                                  view.fleet.tasks[benefit.task].name, benefit.probability_reduction,
                                  benefit.life_extension_years, benefit.failures_per_year_after});
        }
    }
}

void add_samples(const ModeView& view, Sheet& sheet) {
    for (std::size_t index = 0; index < view.mode.assets.size(); ++index) {
        for (const Spell& spell : view.chain->histories[index]) {
            for (const auto& [time, state, status, rule, fault] : spell.readings) {
                sheet.rows.push_back({view.fleet.assets[view.mode.assets[index]].name, view.mode.name,
                                      date_text(time), state + 1, status + 1, rule, fault_text(fault)});
            }
        }
    }
}

enum class Models { all, markov, weibull };

struct SheetMaker {
    const Fleet& fleet;
    std::span<const ModeHealth> health;

    Sheet operator()(std::string name, Models models, void (*add)(const ModeView&, Sheet&),
                     std::vector<Sheet::Column> columns) const {
        Sheet sheet{std::move(name), std::move(columns)};
        for (std::size_t mode = 0; mode < health.size(); ++mode) {
            const ModeView view{fleet, fleet.modes[mode], health[mode]};
            if (models != (view.chain != nullptr ? Models::weibull : Models::markov)) {
                add(view, sheet);
            }
        }
        return sheet;
    }
};

} // namespace

std::vector<Sheet> health_sheets(const Fleet& fleet, std::span<const ModeHealth> health) {
    const SheetMaker sheet{fleet, health};
    const Sheet::Column mode{"mode", "text"};
    const Sheet::Column asset{"asset", "text"};
    const Sheet::Column state{"state", "count"};
    const Sheet::Column probability{"failure_probability", "1"};
    const Sheet::Column rate{"failures_per_year", "1/year"};
    const Sheet::Column life{"time_to_failure_years", "years"};
    // clang-format off
    return {
        sheet("modes", Models::all, add_mode,
              {mode, {"model", "text"}, {"method", "text"}, {"data", "text"}, {"assets", "count"}, rate}),
        sheet("transitions", Models::markov, add_transitions,
              {mode, {"from_state", "count"}, {"to_state", "count"}, {"rate_per_year", "1/year"},
               {"rate_low", "1/year"}, {"rate_high", "1/year"}}),
        sheet("states", Models::markov, add_states,
              {mode, state, {"departures", "count"}, {"years_seen", "years"}, {"mean_sojourn_years", "years"},
               {"step_probability", "1"}, {"time_to_failure", "steps"}, life, probability}),
        sheet("weibull", Models::weibull, add_weibull,
              {mode, {"failures", "count"}, {"years_at_risk", "years"}, {"shape", "1"}, {"shape_low", "1"},
               {"shape_high", "1"}, {"scale_years", "years"}, {"scale_low", "years"}, {"scale_high", "years"}}),
        sheet("task_states", Models::markov, add_task_states,
              {{"task", "text"}, mode, {"cases", "count"}, state, {"probability", "1"}}),
        sheet("assets", Models::all, add_assets,
              {asset, {"element", "text"}, mode, state, {"age_years", "years"}, probability, rate, life,
               {"status", "count"}, {"rule", "text"}, {"diagnosis", "text"}}),
        sheet("tasks", Models::all, add_tasks,
              {asset, mode, {"task", "text"}, {"probability_reduction", "1"}, {"life_extension_years", "years"},
               {"failures_per_year_after", "1/year"}}),
    };
    // clang-format on
}

Sheet sample_sheet(const Fleet& fleet, std::span<const ModeHealth> health) {
    return SheetMaker{fleet, health}("samples", Models::markov, add_samples,
                                     {{"asset", "text"},
                                      {"mode", "text"},
                                      {"date", "text"},
                                      {"state", "count"},
                                      {"status", "count"},
                                      {"rule", "text"},
                                      {"diagnosis", "text"}});
}

std::vector<double> time_to_failure(std::span<const ModeHealth> health) {
    for (const ModeHealth& mode : health) {
        if (const auto* chain = std::get_if<ChainHealth>(&mode.model)) {
            std::vector<double> steps = steps_to_failure(chain->step);
            steps.pop_back();
            return steps;
        }
    }
    return {};
}

} // namespace gridrisk
