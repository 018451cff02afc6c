// Selects and schedules maintenance tasks (Jiang, McCalley and Van Voorhis, 2006): prices each task with the
// hourly engine, chooses a plan, checks it with its outages in place, and advises on resources.

#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/commands/risk/pair_screen.hpp"
#include "gridrisk/commands/schedule/maintenance_plan.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/engine/solution_file.hpp"
#include "gridrisk/engine/solver_exchange.hpp"
#include "gridrisk/health/outlook.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/maintenance/required_tasks.hpp"
#include "gridrisk/maintenance/selection_program.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/packing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <ranges>

namespace gridrisk {
namespace {

std::vector<StudyKey> schedule_keys() {
    using enum KeyType;
    constexpr KeyRange amount{0, 1e12};
    return {
        {"maintenance.tasks", file, "", "", "The table of candidate tasks. It is required."},
        {"maintenance.benefits", file, "", "",
         "A table of each task's risk reduction in each period. Without it, they are computed from the "
         "network and the assets' health."},
        {"maintenance.problem",
         word,
         "owner",
         "",
         "Whose plan it is. The operator has no budgets or crews, only the owners' windows and the cap on "
         "risk.",
         {},
         "owner|operator"},
        {"maintenance.periods",
         whole_number,
         "",
         "",
         "The number of periods. By default, all that fit in the profiles, or all that the table of benefits "
         "has.",
         {1, most_periods}},
        {"maintenance.period_hours",
         whole_number,
         "168",
         "h",
         "The length of a period. Period 1 starts with the study's first hour.",
         {1, 8784}},
        {"maintenance.max_outage_risk", number, "", "$",
         "The most risk that outages may add in one period. By default there is no cap.", amount},
        {"maintenance.budget_factor", number, "1", "", "It multiplies every budget.", {0, 1e3}},
        {"maintenance.discount_rate",
         number,
         "0.07",
         "1/year",
         "The rate at which the worth of a longer life is discounted.",
         {0, 1}},
        {"maintenance.sampled_hours",
         whole_number,
         "12",
         "h",
         "The hours of each period on which each outage is priced.",
         {1, 8784}},

        {"maintenance.forced", texts, "[]", "", "The names of the tasks that must be done."},
        {"maintenance.blocked", file, "", "", "A table of periods in which tasks may not be under way."},
        {"maintenance.windows", file, "", "", "A table of the only periods in which tasks may be under way."},
        {"maintenance.apart", file, "", "",
         "A table of pairs of tasks or assets that may not be under way together."},
        {"maintenance.limits", file, "", "",
         "A table of other crew hours and caps on risk for some periods."},
        {"maintenance.first_period",
         whole_number,
         "1",
         "",
         "The first period that is still open, for planning the rest of a year.",
         {1, most_periods}},
        {"maintenance.done", file, "", "", "A table of the tasks that began before the first open period."},

        {"maintenance.method",
         word,
         "search",
         "",
         "How tasks are chosen. `rlp_dph` is the article's heuristic; `search` improves its plan by "
         "simulated annealing, and `milp` with Cbc.",
         {},
         "search|rlp_dph|milp"},
        {"maintenance.dp_share",
         number,
         "1",
         "",
         "The share of each knapsack that dynamic programming fills.",
         {0, 1}},
        {"maintenance.gap",
         number,
         "0.0001",
         "",
         "The search and Cbc stop once (bound - objective) / bound is this small.",
         {0, 1}},
        {"maintenance.nodes", whole_number, "100", "", "The most nodes of each search by Cbc.", {0, 1e9}},
        {"maintenance.moves",
         whole_number,
         "1000000",
         "",
         "The moves of each chain in each round. At most 1000 are made for each possible start.",
         {0, 1e9}},
        {"maintenance.chains",
         whole_number,
         "4",
         "",
         "The annealing chains of each round. They run side by side, so give a cluster more of them.",
         {1, 4096}},
        {"maintenance.rounds", whole_number, "3", "", "The rounds of the search.", {0, 1e4}},
        {"maintenance.reallocation_steps",
         whole_number,
         "6",
         "",
         "The tries at moving resources between categories.",
         {0, 1e3}},

        {"maintenance.category.*.budget", number, "", "$",
         "The category's money over all periods. By default there is no limit.", amount},
        {"maintenance.category.*.labour_hours", number, "", "h",
         "Its crew's hours in each period. By default there is no limit.", amount},
        {"maintenance.category.*.spent", number, "", "$",
         "The money that it has spent already. By default, the cost of its tasks in `maintenance.done`.",
         amount},
    };
}

SelectionSetup selection_setup(const Settings& settings) {
    const std::string& method = settings.text("maintenance.method");
    return {.method = method == "search" ? SelectionMethod::search
                      : method == "milp" ? SelectionMethod::milp
                                         : SelectionMethod::rlp_dph,
            .dp_share = settings.number("maintenance.dp_share"),
            .gap = settings.number("maintenance.gap"),
            .nodes = settings.whole_number("maintenance.nodes"),
            .moves = settings.whole_number("maintenance.moves"),
            .chains = settings.whole_number("maintenance.chains"),
            .rounds = settings.whole_number("maintenance.rounds")};
}

/// The integer program, for another solver.
LabelledProgram selection_program(const SelectionProblem& problem, const std::string& name) {
    const Packing packing(problem);
    place_required(problem, packing);
    return SelectionProgram(packing).labelled(problem, name);
}

Selection read_selection(const SelectionProblem& problem, const TextFile& solution, const FanOut& fan_out) {
    const MipSolution values = read_solution_file(solution, selection_program(problem, ""));
    const Packing packing(problem);
    return adopt_selection(problem, packing.starts_of(SelectionProgram(packing).read(values.value)), fan_out);
}

class ScheduleJob : public Job {
public:
    explicit ScheduleJob(const Request& request)
        : Job(load_study_to_schedule(request)), input_(read_schedule_study(study)),
          commitment_(read_commitment_setup(study)), exchange_(request, *this), role_(request.role) {
        require_scheduled(study, commitment_, input_.hours());
    }

    void compute(Run& run) override {
        constexpr std::size_t bytes_per_start = 400;
        run.holds(3 * study_bytes(study, true) +
                  bytes_per_start * input_.problem.tasks.size() * input_.problem.periods);
        MaintenancePlan plan{input_, input_.problem,
                             exchange_.solution() ? "file" : study.settings->text("maintenance.method")};
        std::optional<OutageAssessor> assessor;
        if (input_.assets) {
            commit_first(run, study, commitment_, input_.hours());
            add_pairs(run);
            move_work_under_way_to_calendar();
            assessor.emplace(study.system, study.contingencies,
                             PeriodGrid{input_.problem.periods, input_.period_hours},
                             study.settings->whole_number("maintenance.sampled_hours"));
            price_tasks(run, *assessor, plan);
            run.end_phase("assess tasks");
        }
        if (exchange_.writes()) {
            exchange_.write(run, [&] { return selection_program(plan.problem, study.name); });
        } else if (run.has_file()) {
            report(run, choose(std::move(plan), assessor, run.over_ranks()));
        } else {
            // Much of a selection is serial, so the points of a sweep gain more by running side by side.
            run.in_one_task("plans",
                            [&] { return schedule_outcomes(choose(plan, assessor, one_after_another)); });
        }
    }

private:
    /// The file records the screen, but in a plan that is the risk stage's to do.
    void add_pairs(Run& run) {
        const PairScreen screen = screen_pairs(run, study, input_.hours());
        on_first_rank([&] {
            if (role_ == JobRole::own_run) {
                for (Sheet& sheet : pair_screen_output(screen, Severity::cost).sheets) {
                    run.add(std::move(sheet).in_json(""));
                }
            }
        });
    }

    /// Those outages are in place whatever is chosen.
    void move_work_under_way_to_calendar() {
        outages_ = input_.assets->outages;
        for (std::size_t index = 0; const CandidateTask& task : input_.problem.tasks) {
            if (int& outage = outages_.of_task[index++];
                task.state == TaskState::under_way && outage != not_chosen) {
                study.system.calendar.push_back(
                    {{input_.first_period * input_.period_hours, task.duration * input_.period_hours},
                     outages_.distinct[outage]});
                outage = not_chosen;
            }
        }
    }

    /// All that the hourly engine's runs depend on. Budgets, crews, rules and the discount rate are not in
    /// it.
    std::string pricing_key() const {
        std::string key =
            fmt::format("{} {} {} {}\n", input_.problem.periods, input_.period_hours,
                        study.settings->whole_number("maintenance.sampled_hours"), input_.first_period);
        for (const CandidateTask& task : input_.problem.tasks) {
            key +=
                fmt::format("{} {}\n", task.outage, task.state == TaskState::under_way ? task.duration : 0);
        }
        return key +
               study.settings->listing(std::vector<std::string>{"maintenance.", "loading.", "outages."});
    }

    /// Runs the hourly engine with nothing planned, and then with each outage that a task needs.
    void price_tasks(Run& run, OutageAssessor& assessor, MaintenancePlan& plan) const {
        const int periods = plan.problem.periods;
        const auto shared = [&](std::int64_t tasks, const std::string& unit, std::size_t bytes_each,
                                const TaskFunction& task) {
            return run.once(unit + "\n" + pricing_key(), tasks * bytes_each,
                            [&] { return run.over_ranks()(tasks, unit, task); });
        };
        assessor.set_baselines(
            *shared(periods, "periods assessed",
                    2 * sizeof(double) * (study.contingencies.size() + input_.period_hours),
                    [&](std::int64_t period) { return assessor.baseline(static_cast<int>(period)); }));
        const auto estimates =
            shared(std::ssize(outages_.distinct), "outages assessed", periods * sizeof(OutageEffect),
                   [&](std::int64_t outage) { return pack(assessor.estimate(outages_.distinct[outage])); });

        const Discounting discounting{study.settings->number("maintenance.discount_rate"),
                                      input_.period_hours / (24 * days_per_year), input_.first_period};
        for (int index = 0; index < plan.problem.task_count(); ++index) {
            CandidateTask& task = plan.problem.tasks[index];
            const int outage = outages_.of_task[index];
            const auto effects = outage == not_chosen
                                     ? std::vector<OutageEffect>(periods)
                                     : unpack<std::vector<OutageEffect>>((*estimates)[outage]);
            for (int period = 0; period < periods; ++period) {
                enter_effect(effects[period], period, task);
            }
            const int contingency = input_.assets->contingency[index];
            // An outage that relieves congestion is no reason for maintenance.
            plan.terms.push_back(risk_reduction_by_start(
                task.state == TaskState::under_way ? TaskGains{} : input_.assets->gains[index], task.duration,
                contingency == not_chosen ? std::vector<double>(periods) : assessor.consequence(contingency),
                column(effects, [](const OutageEffect& effect) { return std::max(effect.cost, 0.0); }),
                discounting));
            task.risk_reduction = column(plan.terms.back(), &RiskReduction::total);
        }
        plan.failed_cells = assessor.failed_cells();
    }

    /// Chooses the tasks, or takes them from another solver's solution, and checks their outages together.
    MaintenancePlan choose(MaintenancePlan plan, const std::optional<OutageAssessor>& assessor,
                           const FanOut& fan_out) const {
        const std::optional<TextFile>& solution = exchange_.solution();
        plan.selection = solution ? read_selection(plan.problem, *solution, fan_out)
                                  : select_tasks(plan.problem, setup_, fan_out);
        if (assessor) {
            plan.check = check_plan(plan.problem, plan.selection, outages_, *assessor,
                                    solution ? nullptr : &setup_, fan_out);
        }
        std::ranges::copy_if(std::views::iota(0, plan.problem.task_count()), std::back_inserter(plan.chosen),
                             [&](int task) { return plan.is_chosen(task); });
        std::ranges::stable_sort(plan.chosen, {}, [&](int task) { return plan.selection.starts[task]; });
        return plan;
    }

    void report(Run& run, MaintenancePlan plan) const {
        run.end_phase("select");
        plan.advice =
            advise_on_resources(plan.problem, study.settings->whole_number("maintenance.reallocation_steps"),
                                setup_.dp_share, run.over_ranks());
        run.end_phase("advise");
        run.add_on_first_rank([&] {
            plan.omissions = explain_omissions(plan.problem, plan.selection.starts);
            Output output = schedule_output(plan);
            output.text = schedule_summary(study, plan, output);
            return output;
        });
    }

    ScheduleStudy input_;
    CommitmentSetup commitment_;
    SolverExchange exchange_;
    JobRole role_;
    SelectionSetup setup_ = selection_setup(*study.settings);
    TaskOutages outages_; ///< Without those of the tasks under way.
};

} // namespace

Command schedule_command() {
    return {
        .name = "schedule",
        .summary = "Choose and schedule maintenance for the most risk reduction",
        .page = "schedule.md",
        .input = {"INPUT", OptionKind::text, "", "A study (.toml) with maintenance.tasks"},
        .options = SolverExchange::options(),
        .examples =
            {"gridrisk schedule configs/demo.toml",
             "gridrisk schedule study.toml --set maintenance.first_period=14 --set maintenance.done=done.csv",
             "gridrisk schedule study.toml --write-mps tasks.mps"},
        .keys = schedule_keys(),
        .tables = schedule_tables(),
        .main_tables = {"/schedule/chosen"},
        .views = schedule_views,
        .prepare = make_job<ScheduleJob>,
        .applies = [](const Study& study) { return study.settings->has_value("maintenance.tasks"); },
        .stage = PlanStage{4, {"loading.", "outages."}},
    };
}

} // namespace gridrisk
