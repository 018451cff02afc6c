#include "gridrisk/commands/health/health_output.hpp"
#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/health/dissolved_gases.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

namespace {

using use::drawn;
using use::if_any;

/// One item of one failure mode.
template <class Item>
struct InMode {
    const Fleet* fleet;
    const FailureMode* mode;
    const ModeHealth* health;
    Item item;
    int asset = 0; ///< If the item is of one.

    const std::string& mode_name() const { return mode->name; }
    const std::string& asset_name() const { return fleet->assets[asset].name; }
};

/// `list` is called for each mode, with a function that adds an item and its asset.
template <class Item, class List>
std::vector<InMode<Item>> rows_of(const AssessedFleet& assessed, List list) {
    std::vector<InMode<Item>> rows;
    for (std::size_t at = 0; const ModeHealth& health : assessed.health) {
        const FailureMode& mode = assessed.fleet.modes[at++];
        list(mode, health, [&](Item item, int asset = 0) {
            rows.push_back({&assessed.fleet, &mode, &health, std::move(item), asset});
        });
    }
    return rows;
}

/// The same for the modes that have states.
template <class Item, class List>
std::vector<InMode<Item>> chain_rows(const AssessedFleet& assessed, List list) {
    return rows_of<Item>(assessed, [&](const FailureMode& mode, const ModeHealth& health, const auto& add) {
        if (const auto* chain = std::get_if<ChainHealth>(&health.model)) {
            list(mode, *chain, add);
        }
    });
}

TableHead head(const std::string& name, const std::string& meaning) {
    return {"/health/" + name, Shape::rows, meaning, "/" + name, if_any};
}

template <class Row>
Column<Row> mode_column(unsigned uses = 0) {
    return {"mode", "text", "The failure mode.", &Row::mode_name, uses};
}

template <class Row>
Column<Row> asset_column(unsigned uses = 0) {
    return {"asset", "text", "The asset.", &Row::asset_name, uses};
}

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

using ModeRow = InMode<bool>;

const ResultTable<ModeRow> modes{
    head("modes", "The failure modes."),
    {mode_column<ModeRow>(drawn),
     {"model", "text", "`markov` or `weibull`.",
      [](const ModeRow& row) { return row.item ? "markov" : "weibull"; }},
     {"method", "text", "How its rates were found: `given`, `likelihood` or `mean_sojourn`.",
      [](const ModeRow& row) { return method_of(*row.mode); }},
     {"data", "text", "`ok`; `thin`, with under ten events; `too_thin` for any forecast; or `not_converged`.",
      [](const ModeRow& row) { return verdict_on(*row.health); }, drawn},
     {"assets", "1", "The assets that have it.",
      [](const ModeRow& row) { return static_cast<int>(row.health->assets.size()); }, drawn},
     {"failures_per_year", "1/year", "Those expected of all of them.",
      [](const ModeRow& row) {
          return failures_per_year({row.health, 1});
      },
      drawn}}};

using RateRow = InMode<TransitionRate>;

const ResultTable<RateRow> transitions{
    head("transitions", "The rates between the states of the Markov modes."),
    {mode_column<RateRow>(),
     {"from_state", "1", "The state that is left.", [](const RateRow& row) { return row.item.from + 1; }},
     {"to_state", "1", "The state that is entered.", [](const RateRow& row) { return row.item.to + 1; }},
     {"rate_per_year", "1/year", "The rate.", [](const RateRow& row) { return row.item.per_year.value; }},
     {"rate_low", "1/year", "The lower end of its confidence interval.",
      [](const RateRow& row) { return row.item.per_year.low; }},
     {"rate_high", "1/year", "The upper end.", [](const RateRow& row) { return row.item.per_year.high; }}}};

struct State {
    int number;
    StateEvidence seen;
    double leaving;
    double steps_to_failure;
    Outlook outlook;
};
using StateRow = InMode<State>;

const ResultTable<StateRow> states{
    head("states", "The working states of the Markov modes."),
    {mode_column<StateRow>(drawn),
     {"state", "1", "The state, from 1.", [](const StateRow& row) { return row.item.number; }, drawn},
     {"departures", "1", "The times that an asset was seen to leave it.",
      [](const StateRow& row) { return row.item.seen.departures; }},
     {"years_seen", "years", "The time for which assets were seen in it.",
      [](const StateRow& row) { return row.item.seen.years_seen; }},
     {"mean_sojourn_years", "years", "The mean stay in it.",
      [](const StateRow& row) { return row.item.seen.mean_sojourn_years; }, drawn},
     {"step_probability", "1", "The probability of leaving it in one step.",
      [](const StateRow& row) { return row.item.leaving; }},
     {"time_to_failure", "steps", "The mean time from it to failure.",
      [](const StateRow& row) { return row.item.steps_to_failure; }},
     {"time_to_failure_years", "years", "The same in years.",
      [](const StateRow& row) { return row.item.outlook.time_to_failure_years; }, drawn},
     {"failure_probability", "1", "That of failing within the horizon.",
      [](const StateRow& row) { return row.item.outlook.probability_in_horizon(); }, drawn}}};

using FitRow = InMode<WeibullFit>;

const ResultTable<FitRow> weibull{
    head("weibull", "The hazards of the Weibull modes."),
    {mode_column<FitRow>(),
     {"failures", "1", "The failures that it was fitted to.",
      [](const FitRow& row) { return row.item.failures; }},
     {"years_at_risk", "years", "The time for which the assets were observed.",
      [](const FitRow& row) { return row.item.years_at_risk; }},
     {"shape", "1", "The shape.", [](const FitRow& row) { return row.item.shape.value; }},
     {"shape_low", "1", "The lower end of its confidence interval.",
      [](const FitRow& row) { return row.item.shape.low; }},
     {"shape_high", "1", "The upper end.", [](const FitRow& row) { return row.item.shape.high; }},
     {"scale_years", "years", "The scale.", [](const FitRow& row) { return row.item.scale_years.value; }},
     {"scale_low", "years", "The lower end of its confidence interval.",
      [](const FitRow& row) { return row.item.scale_years.low; }},
     {"scale_high", "years", "The upper end.", [](const FitRow& row) { return row.item.scale_years.high; }}}};

struct Target {
    const TaskEffect* effect;
    int state;
};
using TargetRow = InMode<Target>;

const ResultTable<TargetRow> task_states{
    head("task_states", "The states to which each task returns an asset."),
    {{"task", "text", "The task.",
      [](const TargetRow& row) { return row.fleet->tasks[row.item.effect->task].name; }},
     mode_column<TargetRow>(),
     {"cases", "1", "The recorded cases of the task that this is estimated from.",
      [](const TargetRow& row) { return row.item.effect->cases; }},
     {"state", "1", "The state after it.", [](const TargetRow& row) { return row.item.state + 1; }},
     {"probability", "1", "The probability of that state.",
      [](const TargetRow& row) { return row.item.effect->target[row.item.state]; }}}};

using AssetRow = InMode<const AssetHealth*>;

Reading latest_of(const AssetRow& row) {
    return row.item->latest.value_or(Reading{.status = -1});
}

const ResultTable<AssetRow> assets{
    head("assets", "Each asset in each of its modes."),
    {asset_column<AssetRow>(drawn),
     {"element", "text", "Its element in the network.",
      [](const AssetRow& row) { return row.fleet->assets[row.asset].element; }, drawn},
     mode_column<AssetRow>(drawn),
     {"state", "1", "Its state, or 0 if it has not been measured since its last event.",
      [](const AssetRow& row) { return row.item->state.value_or(-1) + 1; }, drawn},
     {"age_years", "years", "In a Weibull mode, the time since it was as new.",
      [](const AssetRow& row) { return row.item->age_years; }, drawn},
     {"failure_probability", "1", "That of failing within the horizon.",
      [](const AssetRow& row) { return row.item->outlook.probability_in_horizon(); }, drawn},
     {"failures_per_year", "1/year", "Its mean rate of failure over the horizon.",
      [](const AssetRow& row) { return row.item->outlook.failures_per_year; }},
     {"time_to_failure_years", "years", "Its mean remaining life.",
      [](const AssetRow& row) { return row.item->outlook.time_to_failure_years; }, drawn},
     {"status", "1", "That of its last sample since that event, as in `samples`.",
      [](const AssetRow& row) { return latest_of(row).status + 1; }, drawn},
     {"rule", "text", "That sample's rule.", [](const AssetRow& row) { return latest_of(row).rule; }, drawn},
     {"diagnosis", "text", "That sample's diagnosis.",
      [](const AssetRow& row) { return fault_text(latest_of(row).fault); }, drawn}}};

using TaskRow = InMode<TaskBenefit>;

const ResultTable<TaskRow> tasks{
    head("tasks", "What each task would do for each asset, if it were done now."),
    {asset_column<TaskRow>(),
     mode_column<TaskRow>(),
     {"task", "text", "The task.", [](const TaskRow& row) { return row.fleet->tasks[row.item.task].name; }},
     {"probability_reduction", "1", "The fall in the probability of failing within the horizon.",
      [](const TaskRow& row) { return row.item.probability_reduction; }},
     {"life_extension_years", "years", "The rise in the mean remaining life.",
      [](const TaskRow& row) { return row.item.life_extension_years; }},
     {"failures_per_year_after", "1/year", "The rate of failure after it.",
      [](const TaskRow& row) { return row.item.failures_per_year_after; }}}};

using SampleRow = InMode<Reading>;

const ResultTable<SampleRow> samples{
    {"/health/samples", Shape::rows, "Each condition record.", {}, if_any},
    {asset_column<SampleRow>(),
     mode_column<SampleRow>(),
     {"date", "text", "When it was taken.", [](const SampleRow& row) { return date_text(row.item.time); }},
     {"state", "1", "The state that it shows.", [](const SampleRow& row) { return row.item.state + 1; }},
     {"status", "1", "Its status by the rules, which for DGA may be above the state.",
      [](const SampleRow& row) { return row.item.status + 1; }},
     {"rule", "text", "The rule that gives that status.", [](const SampleRow& row) { return row.item.rule; }},
     {"diagnosis", "text", "The fault by Duval's triangle.",
      [](const SampleRow& row) { return fault_text(row.item.fault); }}}};

const ResultTable<std::string> measures{{"/health", Shape::list, "The measures of all modes.", {}, if_any},
                                        {{"measure", "text", "The measures of all modes.", std::identity()}}};

const ResultTable<std::vector<double>> measurements{
    {"/health", Shape::rows, "The values of each of the `samples`.", {}, 0, "/health/samples/asset"},
    {{"measurements",
      "as recorded",
      "NaN for a measure that its mode does not have.",
      std::identity(),
      {.across = "/health/measure"}}}};

std::string curve_name(const AssetRow& row) {
    return row.asset_name() + ": " + row.mode_name();
}

const ResultTable<int> steps{{"/health", Shape::list, "The steps of the horizon, from 1.", {}, drawn},
                             {{"step", "1", "The steps of the horizon, from 1.", std::identity()}}};

const ResultTable<AssetRow> curves{
    {"/health", Shape::rows, "The forecast for each row of `assets`."},
    {{"curve", "text", "The asset and the mode.", curve_name, drawn},
     {"failure_probability",
      "1",
      "That of failing by the end of the step.",
      [](const AssetRow& row) { return std::span(row.item->outlook.failure_probability); },
      {.across = "/health/step"}},
     {"failure_rate",
      "1/year",
      "The hazard within the step.",
      [](const AssetRow& row) { return std::span(row.item->outlook.failure_rate); },
      {.across = "/health/step"}}}};

const ResultTable<AssetRow> swept_curves{
    {"", Shape::rows, "Each asset in each of its modes."},
    {{"curve", "text", "The asset and the mode.", curve_name},
     {"failure_probability", "1", "That of failing within the horizon.",
      [](const AssetRow& row) { return row.item->outlook.probability_in_horizon(); }, use::swept}}};

const ResultTable<StateRow> swept_states{
    {"", Shape::rows, "The working states of `health.rates`, or else of the first Markov mode."},
    {{"state", "1", "The state.", [](const StateRow& row) { return row.item.number; }},
     {"time_to_failure", "steps", "The mean time from it to failure.",
      [](const StateRow& row) { return row.item.steps_to_failure; }, use::swept}}};

const ResultTable<StateRow> times_to_failure{
    {"", Shape::list, "The steps to failure from each of those states.", "/time_to_failure"},
    {{"time_to_failure", "steps", "The steps to failure from each of those states.",
      [](const StateRow& row) { return row.item.steps_to_failure; }}}};

struct Summary : AssessedFleet {
    double steps_from_new;
};

const ResultTable<Summary> summary{
    {"/health", Shape::single, "The whole fleet.", "/"},
    {{"failures_per_year", "1/year", "Those expected of all assets.",
      [](const Summary& all) { return failures_per_year(all.health); }, use::json_only | use::swept},
     {"time_to_failure_from_new", "steps", "The first of `time_to_failure`.", &Summary::steps_from_new,
      use::json_only | use::swept},
     {"step_days", "days", "The length of a step.",
      [](const Summary& all) { return all.fleet.horizon.step_days; }, drawn},
     {"horizon_steps", "1", "The steps of the horizon.",
      [](const Summary& all) { return all.fleet.horizon.steps; }, use::json_only},
     {"confidence", "1", "That of the intervals.", &Summary::confidence, use::json_only}}};

const ResultTable<std::string> start{
    {"/health", Shape::single, "The start of the forecasts.", "/"},
    {{"date", "text", "The day on which the histories end, if they have dates.", std::identity(), drawn}}};

std::vector<AssetRow> asset_rows(const AssessedFleet& assessed) {
    return rows_of<const AssetHealth*>(assessed,
                                       [](const FailureMode&, const ModeHealth& health, const auto& add) {
                                           for (const AssetHealth& asset : health.assets) {
                                               add(&asset, asset.asset);
                                           }
                                       });
}

std::vector<StateRow> state_rows(const AssessedFleet& assessed) {
    return chain_rows<State>(assessed, [&](const FailureMode&, const ChainHealth& chain, const auto& add) {
        const std::vector<double> to_failure = steps_to_failure(chain.step);
        for (int state = 0; state < chain.step.failed(); ++state) {
            add({state + 1, chain.evidence[state], chain.step.leaving(state), to_failure[state],
                 chain_outlook(chain.step, certain_state(state, chain.step.states()),
                               assessed.fleet.horizon)});
        }
    });
}

std::vector<TargetRow> target_rows(const AssessedFleet& assessed) {
    return chain_rows<Target>(assessed, [](const FailureMode&, const ChainHealth& chain, const auto& add) {
        for (const TaskEffect& effect : chain.effects) {
            for (int state = 0; state < std::ssize(effect.target); ++state) {
                add({&effect, state});
            }
        }
    });
}

std::vector<SampleRow> sample_rows(const AssessedFleet& assessed) {
    return chain_rows<Reading>(assessed,
                               [](const FailureMode& mode, const ChainHealth& chain, const auto& add) {
                                   for (std::size_t index = 0; index < mode.assets.size(); ++index) {
                                       for (const Spell& spell : chain.histories[index]) {
                                           for (const Reading& reading : spell.readings) {
                                               add(reading, mode.assets[index]);
                                           }
                                       }
                                   }
                               });
}

/// A row for each sample, and a column for each measure of any mode.
void add_measurements(std::vector<Sheet>& sheets, const Fleet& fleet) {
    std::vector<std::string> names;
    std::vector<std::pair<const ConditionRules*, const Sample*>> all;
    for (const FailureMode& mode : fleet.modes) {
        if (const auto* model = std::get_if<ConditionModel>(&mode.model)) {
            std::ranges::copy_if(model->rules.measures, std::back_inserter(names),
                                 [&](const std::string& measure) { return !contains(names, measure); });
            for (const int asset : mode.assets) {
                for (const Sample& sample : model->samples[asset]) {
                    all.emplace_back(&model->rules, &sample);
                }
            }
        }
    }
    if (all.empty() || names.empty()) {
        return;
    }
    sheets.push_back(measures.of(names));
    sheets.push_back(measurements.of(all, [&](const auto& each) {
        const std::vector<std::string>& own = each.first->measures;
        return column(names, [&](const std::string& measure) {
            const std::size_t place = std::ranges::find(own, measure) - own.begin();
            return place < each.second->values.size() ? each.second->values[place] : std::nan("");
        });
    }));
}

} // namespace

std::vector<Sheet> health_sheets(const AssessedFleet& assessed) {
    const auto mode_rows =
        rows_of<bool>(assessed, [](const FailureMode&, const ModeHealth& health, const auto& add) {
            add(std::holds_alternative<ChainHealth>(health.model));
        });
    const auto rate_rows = chain_rows<TransitionRate>(
        assessed, [](const FailureMode&, const ChainHealth& chain, const auto& add) {
            std::ranges::for_each(chain.rates, add);
        });
    const auto fit_rows =
        rows_of<WeibullFit>(assessed, [](const FailureMode&, const ModeHealth& health, const auto& add) {
            if (const auto* fit = std::get_if<WeibullFit>(&health.model)) {
                add(*fit);
            }
        });
    const std::vector<AssetRow> of_assets = asset_rows(assessed);
    std::vector<TaskRow> task_rows;
    for (const AssetRow& row : of_assets) {
        for (const TaskBenefit& benefit : row.item->tasks) {
            task_rows.push_back({row.fleet, row.mode, row.health, benefit, row.asset});
        }
    }
    const std::vector<StateRow> of_states = state_rows(assessed);
    std::vector<StateRow> first_chain = of_states;
    std::erase_if(first_chain, [&](const StateRow& row) { return row.mode != of_states.front().mode; });
    const std::string date = assessed.fleet.now == 0 ? "" : date_text(assessed.fleet.now);

    return {summary.of_one(
                {assessed, first_chain.empty() ? not_known : first_chain.front().item.steps_to_failure}),
            start.of_one(date).in_file(of_assets.empty() ? "" : start.path),
            times_to_failure.of(first_chain),
            swept_states.of(first_chain),
            swept_curves.of(of_assets),
            modes.of(mode_rows),
            transitions.of(rate_rows),
            states.of(of_states),
            weibull.of(fit_rows),
            task_states.of(target_rows(assessed)),
            assets.of(of_assets),
            tasks.of(task_rows)};
}

std::vector<Sheet> detail_sheets(const AssessedFleet& assessed) {
    std::vector<Sheet> sheets{samples.of(sample_rows(assessed))};
    add_measurements(sheets, assessed.fleet);
    if (const std::vector<AssetRow> rows = asset_rows(assessed); !rows.empty()) {
        sheets.push_back(steps.of(std::vector<int>(assessed.fleet.horizon.steps),
                                  [step = 0](int) mutable { return ++step; }));
        sheets.push_back(curves.of(rows));
    }
    return sheets;
}

std::vector<const TableSchema*> health_tables() {
    return {&summary, &start,   &assets,       &tasks,        &modes,           &transitions,
            &states,  &weibull, &task_states,  &samples,      &measures,        &measurements,
            &steps,   &curves,  &swept_curves, &swept_states, &times_to_failure};
}

} // namespace gridrisk
