#include "gridrisk/commands/health/health_output.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/study/fleet/health_study.hpp"
#include "gridrisk/study/fleet/rule_table.hpp"

#include <algorithm>

namespace gridrisk {

namespace {

std::vector<StudyKey> health_keys() {
    using enum KeyType;
    constexpr KeyRange probability{.least = 0, .most = 1, .excludes_least = true};
    return {
        {"health.rates", numbers, "", "",
         "A chain on its own: the probability of moving from each working state to the next in one step.",
         probability},
        {"health.assets", file, "", "",
         "The asset register. Without one, the assets are those that the records name."},
        {"health.events", file, "", "", "The table of maintenance and failures."},
        {"health.date", text, "", "",
         "The day on which histories end and forecasts start; by default the latest in the files. Later rows "
         "are left out, with a warning."},
        {"health.date_order",
         word,
         "auto",
         "",
         "How a date such as 1/6/2025 is read.",
         {},
         "auto|day_first|month_first"},
        {"health.step_days",
         number,
         "7",
         "days",
         "The step of every forecast. A year is 365.25 days.",
         {1, 3660}},
        {"health.horizon_steps", whole_number, "52", "", "The number of steps to forecast.", {1, 10000}},
        {"health.confidence", number, "0.95", "", "The confidence of the intervals.", {0.5, 0.9999}},
        {"health.sets_outage_rates", boolean, "true", "",
         "Whether `risk` takes its failure rates from asset health."},

        {"health.modes.*.model",
         word,
         "markov",
         "",
         "Whether the mode moves through states or wears with age.",
         {},
         "markov|weibull"},
        {"health.modes.*.kinds", texts, "", "",
         "The kinds of asset that have this mode; by default those with records, or else all."},
        {"health.modes.*.repair_hours",
         number,
         "",
         "h",
         "The time to repair such a failure, for `risk`; by default the element's own.",
         {0, 1e6}},
        {"health.modes.*.records", files, "", "", "A file of condition records, or a list of files."},
        {"health.modes.*.columns", texts, "", "",
         "Headers that are not among the usual ones, each as `\"NAME = HEADER\"`. `\"co2 =\"` says that "
         "there is no CO2."},
        {"health.modes.*.rules",
         word,
         "",
         "",
         "The built-in rules that turn a record into a state. DGA takes the 2019 scheme by default.",
         {},
         "c57.104-2019|c57.104-2008|c57.104-1991|clearance"},
        {"health.modes.*.rules_file", file, "", "", "A table of your own rules."},
        {"health.modes.*.change_window_days",
         number,
         "30",
         "days",
         "In a table of rules, a rate of change counts from the latest sample that is at least this much "
         "older.",
         {0, 36600}},
        {"health.modes.*.allow_negative", boolean, "false", "",
         "Whether a measure, such as a temperature, may be below 0."},
        {"health.modes.*.unexplained_recovery",
         word,
         "",
         "",
         "What a better state with no event means. By default it is real for DGA, and noise otherwise.",
         {},
         "noise|maintenance|real"},
        {"health.modes.*.estimator",
         word,
         "likelihood",
         "",
         "How the rates between states are estimated.",
         {},
         "likelihood|mean_sojourn"},
        {"health.modes.*.jumps", boolean, "false", "",
         "Whether each state has a rate to every worse one, and not only to the next."},
        {"health.modes.*.rates", numbers, "", "",
         "Given probabilities, as in `health.rates`. The records then give only the states.", probability},
        {"health.modes.*.lifetimes", file, "", "",
         "A table to fit the Weibull hazard to, in place of the events."},
        {"health.modes.*.shape",
         number,
         "",
         "",
         "The Weibull hazard's shape, if it is not to be fitted.",
         {0.05, 100}},
        {"health.modes.*.scale_years",
         number,
         "",
         "years",
         "The Weibull hazard's scale, if it is not to be fitted.",
         {1e-3, 1e6}},

        {"health.tasks.*.modes", texts, "", "",
         "The modes that the task acts on, or `[]` for an inspection. It is required."},
        {"health.tasks.*.state_after",
         whole_number,
         "",
         "",
         "The state to which it returns an asset in a Markov mode; by default it is estimated.",
         {1, most_states}},
        {"health.tasks.*.age_kept",
         number,
         "0",
         "",
         "The share of the age that is left after it, in a Weibull mode.",
         {0, 1}},
    };
}

class HealthJob : public Job {
public:
    explicit HealthJob(const Request& request)
        : Job(load_study_without_network(request)), confidence_(study.settings->number("health.confidence")) {
        InputLog log;
        fleet_ = read_fleet(study, log);
        // What the fits have to say belongs with the study's notices. A sweep leaves them to its tasks.
        if (request.role != JobRole::point) {
            health_ = assess_health(fleet_, request.role == JobRole::checked ? std::nullopt
                                                                             : std::optional(confidence_));
            log_notices(fleet_, health_, log);
        }
        add_notices(study, log);
    }

    void compute(Run& run) override {
        run.in_one_task("fleets", [&] {
            const std::vector<ModeHealth> fitted =
                health_.empty() ? assess_health(fleet_, std::nullopt) : std::vector<ModeHealth>();
            const AssessedFleet assessed{fleet_, health_.empty() ? fitted : health_, confidence_};
            Output output{health_sheets(assessed)};
            if (run.has_file()) {
                output.text = health_text(study.name, assessed, output.sheets);
                std::ranges::move(detail_sheets(assessed), std::back_inserter(output.sheets));
            }
            output.failure =
                std::ranges::all_of(assessed.health, &ModeHealth::converged) ? "" : "a fit did not converge";
            return output;
        });
    }

private:
    double confidence_;
    Fleet fleet_;
    std::vector<ModeHealth> health_;
};

} // namespace

Command health_command() {
    return {
        .name = "health",
        .summary = "Turn condition records into failure probability and remaining life",
        .page = "health.md",
        .input = {"INPUT", OptionKind::text, "", "A study (.toml) with health.rates or health.modes"},
        .examples = {"gridrisk health configs/health.toml",
                     "gridrisk health configs/health.toml --set health.horizon_steps=260 -o five-years.h5"},
        .keys = health_keys(),
        .tables = health_tables(),
        .main_tables = {"/health/assets", "/health/states", "/health/weibull"},
        .prepare = make_job<HealthJob>,
        .applies = [](const Study& study) { return has_health(*study.settings); },
        .stage = PlanStage{1, with_network_keys({"loading.", "maintenance.", "outages."})},
    };
}

} // namespace gridrisk
