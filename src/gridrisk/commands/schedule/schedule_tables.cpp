#include "gridrisk/commands/schedule/maintenance_plan.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <ranges>
#include <span>

namespace gridrisk {
namespace {

using std::views::iota;
using use::drawn;
using use::if_any;
using use::json_only;
using use::swept;
using Plan = MaintenancePlan;

// The plan as a whole.

double total_cost(const Plan& plan) {
    return std::accumulate(plan.chosen.begin(), plan.chosen.end(), 0.0,
                           [&](double sum, int task) { return sum + plan.problem.tasks[task].cost; });
}

const ResultTable<Plan> whole_table{
    {"/schedule", Shape::single, "The plan as a whole.", "/"},
    {{"method", "text", "`maintenance.method`, or `file` for another solver's plan.", &Plan::method,
      json_only},
     {"objective", "$", "The plan's risk reduction.",
      [](const Plan& plan) { return plan.selection.objective; }, drawn | swept},
     {"bound", "$", "No plan reduces risk by more.", [](const Plan& plan) { return plan.selection.bound; },
      drawn | swept},
     {"gap", "1", "(bound - objective) / bound.", [](const Plan& plan) { return plan.selection.gap(); }},
     {"lp_bound", "$", "The optimum if tasks may be done in part.",
      [](const Plan& plan) { return plan.advice.lp_bound; }},
     {"tasks", "1", "The number of tasks chosen.", [](const Plan& plan) { return plan.chosen.size(); },
      json_only | swept},
     {"cost", "$", "What they cost.", total_cost, json_only | swept},
     {"period_hours", "h", "The length of a period.",
      [](const Plan& plan) { return plan.input.period_hours; }, drawn},
     {"first_hour", "1", "The hour with which period 1 starts.", [](const Plan&) { return 1; },
      use::file_only},
     {"moves", "1", "The moves that the annealing made.",
      [](const Plan& plan) { return plan.selection.moves; }, json_only},
     {"nodes", "1", "The nodes that Cbc searched.", [](const Plan& plan) { return plan.selection.nodes; },
      json_only}}};

const ResultTable<Plan> check_table{
    {"/schedule", Shape::single, "With a network, the check of the plan with its outages in place.", "/"},
    {{"check_passed", "1", "Whether every period is secure and within the cap on risk.",
      [](const Plan& plan) { return plan.check->passed(); }, drawn},
     {"check_rounds", "1", "How many plans were checked.",
      [](const Plan& plan) { return plan.check->rounds; }},
     {"failed", "1", "The cells with no feasible dispatch even with no maintenance.", &Plan::failed_cells,
      json_only}}};

// Tables of tasks.

/// A task as it would be if it started in one period.
struct Start {
    const Plan& plan;
    int index;
    int period;
    const CandidateTask& task = plan.problem.tasks[index];

    int outage_hours() const {
        return task.outage_hours > 0 ? task.outage_hours : task.duration * plan.input.period_hours;
    }

    double best_reduction() const {
        double best = std::nan("");
        for (int start = 0; start + task.duration <= plan.problem.periods; ++start) {
            best = task.bar_on(start) == Bar::none ? std::fmax(best, task.risk_reduction[start]) : best;
        }
        return best;
    }
};

auto term(double RiskReduction::*part) {
    return [part](const Start& row) {
        return row.plan.terms.empty() ? std::nullopt
                                      : std::optional(row.plan.terms[row.index][row.period].*part);
    };
}

const Column<Start> task_name{"task", "text", "The task's name.",
                              [](const Start& row) { return row.task.name; }, drawn};
const Column<Start> task_asset{"asset", "text", "Its asset.",
                               [](const Start& row) { return row.plan.problem.assets[row.task.asset]; }};
const Column<Start> task_category{
    "category", "text", "Its category.",
    [](const Start& row) { return row.plan.problem.categories[row.task.category].name; }, drawn};
const Column<Start> task_cost{"cost", "$", "Its cost.", [](const Start& row) { return row.task.cost; },
                              drawn};
const Column<Start> task_gain{"risk_reduction", "$", "What it gains by starting in this period.",
                              [](const Start& row) { return row.task.risk_reduction[row.period]; }, drawn};

const ResultTable<Start> chosen_table{
    {"/schedule", Shape::rows, "The chosen tasks, in order of start. `export` calls this table `chosen`.",
     "/chosen"},
    {task_name,
     {"start", "1", "Its first period, from 1.", [](const Start& row) { return row.period + 1; }, drawn},
     {"duration_periods", "1", "The periods that it takes.",
      [](const Start& row) { return row.task.duration; }, drawn},
     task_asset,
     task_category,
     {"outage", "text", "The elements that it takes out; empty for live work.",
      [](const Start& row) { return row.task.outage; }, drawn},
     {"outage_hours", "h", "For how long they are out.", &Start::outage_hours},
     task_cost,
     {"labour_hours", "h", "The crew hours that it uses in each period.",
      [](const Start& row) { return row.task.labour_hours; }, drawn},
     task_gain}};

const ResultTable<Start> left_out_table{
    {"/schedule/left_out", Shape::rows, "The tasks that were not chosen.", "/left_out", if_any},
    {task_name,
     task_asset,
     task_category,
     task_cost,
     {"best_risk_reduction", "$", "What its best possible start would gain; NaN if it has none.",
      &Start::best_reduction, drawn},
     {"reason", "text", "Why it is left out, in one word.",
      [](const Start& row) { return row.plan.omissions[row.index].reason; }},
     {"detail", "text", "The same in a sentence.",
      [](const Start& row) { return row.plan.omissions[row.index].detail; }, drawn}}};

const ResultTable<Start> benefit_table{
    {"/schedule/benefits", Shape::rows,
     "Every task in every period, in the form that `maintenance.benefits` reads."},
    {task_name,
     {"period", "1", "The period, from 1.", [](const Start& row) { return row.period + 1; }, drawn},
     task_gain,
     {"outage_risk", "$", "The risk that it adds if it is under way in this period.",
      [](const Start& row) { return row.task.outage_risk[row.period]; }},
     {"feasible", "1", "Whether it may be under way in this period.",
      [](const Start& row) { return row.task.bar[row.period] == Bar::none; }, drawn},
     {"from_failures", "$", "With a network, the gain from fewer failures.",
      term(&RiskReduction::from_failures)},
     {"from_life", "$", "With a network, the gain from a longer life.", term(&RiskReduction::from_life)},
     {"outage_cost", "$", "With a network, what its outage adds to the cost of dispatch.",
      term(&RiskReduction::outage_cost)}}};

const ResultTable<Start> gain_table{
    {"", Shape::rows, "What a sweep keeps of every task."},
    {task_name,
     {"risk_reduction", "$", "What it gains in the plan; 0 if it is left out.",
      [](const Start& row) { return row.plan.gain(row.index); }, swept}}};

// Tables of totals.

/// Over some categories and periods, of which these are the first. A task's count, cost and gain are in the
/// period of its start.
struct Totals {
    const Plan& plan;
    int category;
    int period;
    int tasks = 0;
    double cost = 0;
    double labour_hours = 0;
    double labour_hours_available = 0;
    double risk_reduction = 0;
    double outage_risk = 0;

    void add(const Totals& other) {
        tasks += other.tasks;
        cost += other.cost;
        labour_hours += other.labour_hours;
        labour_hours_available += other.labour_hours_available;
        risk_reduction += other.risk_reduction;
        outage_risk += other.outage_risk;
    }

    /// From 1, by the period's middle.
    int quarter() const {
        return 1 + static_cast<int>((period + 0.5) * plan.input.period_hours / (8760.0 / 4));
    }
    const CategoryShare& share() const { return plan.advice.categories[category]; }
};

auto checked(double OutageEffect::*part) {
    return [part](const Totals& row) {
        return row.plan.check ? std::optional(row.plan.check->periods[row.period].*part) : std::nullopt;
    };
}

const Column<Totals> category_name{"category", "text", "The category.", [](const Totals& row) {
                                       return row.plan.problem.categories[row.category].name;
                                   }};
const Column<Totals> task_count{"tasks", "1", "The chosen tasks that start.", &Totals::tasks};
const Column<Totals> cost_sum{"cost", "$", "Their cost.", &Totals::cost};
const Column<Totals> gain_sum{"risk_reduction", "$", "What they gain.", &Totals::risk_reduction};
const Column<Totals> hours_used{"labour_hours", "h", "The crew hours used.", &Totals::labour_hours};
const Column<Totals> hours_available{"labour_hours_available", "h",
                                     "The crew's hours; infinite with no limit.",
                                     &Totals::labour_hours_available};

const ResultTable<Totals> category_table{
    {"/schedule/categories", Shape::rows, "Each category, over the periods that are open.", "/categories",
     drawn | if_any},
    {category_name,
     task_count,
     cost_sum,
     {"budget", "$", "Its budget, less what was spent before; infinite with no limit.",
      [](const Totals& row) { return row.share().budget; }},
     hours_used,
     hours_available,
     gain_sum,
     {"gain_per_dollar", "$/$", "What one more dollar would gain.",
      [](const Totals& row) { return row.share().gain_per_dollar; }},
     {"gain_per_labour_hour", "$/h", "What one more crew hour in every period would gain.",
      [](const Totals& row) { return row.share().gain_per_labour_hour; }}}};

const ResultTable<Totals> quarter_table{
    {"/schedule/quarters", Shape::rows, "Each category in each quarter.", "/quarters", drawn | if_any},
    {{"quarter", "1", "The quarter, from 1.", &Totals::quarter},
     category_name,
     task_count,
     cost_sum,
     hours_used,
     hours_available,
     gain_sum}};

const ResultTable<Totals> period_table{
    {"/schedule/periods", Shape::rows, "Each period.", "/periods"},
    {{"period", "1", "The period, from 1.", [](const Totals& row) { return row.period + 1; }, drawn},
     {"quarter", "1", "The quarter in which its middle lies.", &Totals::quarter},
     task_count,
     {"outage_risk", "$", "The sum of the risks that its outages add one by one.", &Totals::outage_risk,
      drawn},
     {"max_outage_risk", "$", "The cap on that risk; infinite if there is none.",
      [](const Totals& row) { return row.plan.problem.max_outage_risk[row.period]; }, drawn},
     {"gain_per_outage_risk", "$/$", "What one more dollar of that cap would gain.",
      [](const Totals& row) { return row.plan.advice.gain_per_outage_risk[row.period]; }},
     {"checked_outage_risk", "$", "With a network, the risk that its outages add together, over all hours.",
      checked(&OutageEffect::added_risk), drawn},
     {"checked_outage_cost", "$", "With a network, what they add to the cost of dispatch.",
      checked(&OutageEffect::cost)}}};

const ResultTable<Totals> crew_table{
    {"/schedule/crews", Shape::rows, "Each category's crew in each period.", "/crews", if_any},
    {category_name,
     {"period", "1", "The period, from 1.", [](const Totals& row) { return row.period + 1; }},
     hours_used,
     hours_available,
     {"gain_per_labour_hour", "$/h", "What one more crew hour in this period would gain.",
      [](const Totals& row) { return row.plan.advice.gain_per_labour_hour[row.category][row.period]; }}}};

void add_totals(const Plan& plan, std::vector<Sheet>& sheets) {
    const SelectionProblem& problem = plan.problem;
    std::vector<Totals> crews;
    for (int category = 0; category < problem.category_count(); ++category) {
        for (int period = 0; const double hours : problem.categories[category].labour_hours) {
            crews.push_back(
                {.plan = plan, .category = category, .period = period++, .labour_hours_available = hours});
        }
    }
    const auto crew = [&](int category, int period) -> Totals& {
        return crews[category * problem.periods + period];
    };
    for (int index = 0; index < problem.task_count(); ++index) {
        const CandidateTask& task = problem.tasks[index];
        const int start = plan.selection.starts[index];
        if (plan.is_chosen(index)) {
            Totals& first = crew(task.category, start);
            ++first.tasks;
            first.cost += task.cost;
            first.risk_reduction += plan.gain(index);
        }
        for (int period = start; start != not_chosen && period < start + task.duration; ++period) {
            crew(task.category, period).labour_hours += task.labour_hours;
            crew(task.category, period).outage_risk += task.outage_risk[period];
        }
    }

    std::vector<Totals> categories;
    std::vector<Totals> quarters;
    std::vector<Totals> periods;
    categories.reserve(problem.category_count());
    for (int category = 0; category < problem.category_count(); ++category) {
        categories.push_back({plan, category, plan.input.first_period});
    }
    for (int period = 0; period < problem.periods; ++period) {
        periods.push_back({plan, 0, period});
        const bool is_open = period >= plan.input.first_period;
        const bool starts_quarter = quarters.empty() || quarters.back().quarter() != periods.back().quarter();
        for (int category = 0; is_open && starts_quarter && category < problem.category_count(); ++category) {
            quarters.push_back({plan, category, period});
        }
        for (int category = 0; category < problem.category_count(); ++category) {
            periods.back().add(crew(category, period));
            if (is_open) {
                categories[category].add(crew(category, period));
                std::span(quarters).last(categories.size())[category].add(crew(category, period));
            }
        }
    }
    sheets.insert(sheets.end(), {category_table.of(categories), quarter_table.of(quarters),
                                 period_table.of(periods), crew_table.of(crews)});
}

// The advice, and what the check found.

struct MoreResource : ResourcePoint {
    std::string owner;
};

const ResultTable<MoreResource> more_table{
    {"/schedule/more_resources", Shape::rows, "What raising one limit alone would gain.", "/more_resources",
     drawn | if_any},
    {{"resource", "text", "`budget`, `labour_hours` or `max_outage_risk`.",
      [](const MoreResource& row) {
          using enum Packing::RowKind;
          return row.kind == risk ? "max_outage_risk" : row.kind == crew ? "labour_hours" : "budget";
      }},
     {"category", "text", "Whose limit it is; empty for the cap on risk.", &MoreResource::owner},
     {"factor", "1", "By which it is multiplied: 1.1, 1.25, 1.5 or 2.", &ResourcePoint::factor},
     {"gain", "$", "What the relaxation then gains.", &ResourcePoint::gain}}};

struct StepShare : CategoryShare {
    int step;
    std::string category;
    double objective;
};

const ResultTable<StepShare> reallocation_table{
    {"/schedule/reallocation", Shape::rows, "Each category after each move of resources that gained.",
     "/reallocation", if_any},
    {{"step", "1", "The step; 0 is the study's own allocation.", &StepShare::step},
     {"category", "text", "The category.", &StepShare::category},
     {"budget", "$", "Its budget.", &StepShare::budget},
     {"labour_hours", "h", "Its crew's mean hours in a period.", &StepShare::labour_hours},
     {"gain_per_dollar", "$/$", "What one more dollar would gain.", &StepShare::gain_per_dollar},
     {"gain_per_labour_hour", "$/h", "What one more crew hour in every period would gain.",
      &StepShare::gain_per_labour_hour},
     {"objective", "$", "The risk reduction of the plan that `rlp_dph` then makes.", &StepShare::objective}}};

struct NamedOffence : Offence {
    std::vector<std::string> names;
};

const ResultTable<NamedOffence> offence_table{
    {"/schedule/offences", Shape::rows, "Each set of outages that failed the check.", "/offences", if_any},
    {{"round", "1", "The round of the check, from 1.", &Offence::round},
     {"period", "1", "The period, from 1.", [](const Offence& row) { return row.period + 1; }},
     {"tasks", "text", "Their tasks, joined by ` + `.",
      [](const NamedOffence& row) { return fmt::to_string(fmt::join(row.names, " + ")); }},
     {"fault", "text", "`insecure` or `risk_cap`.",
      [](const Offence& row) { return row.effect.insecure ? "insecure" : "risk_cap"; }},
     {"outage_risk", "$", "The risk that they add together.",
      [](const Offence& row) { return row.effect.added_risk; }}}};

void add_advice(const Plan& plan, std::vector<Sheet>& sheets) {
    const SelectionProblem& problem = plan.problem;
    sheets.push_back(more_table.of(plan.advice.curves, [&](const ResourcePoint& point) {
        return MoreResource{
            point, point.kind == Packing::RowKind::risk ? "" : problem.categories[point.category].name};
    }));
    std::vector<StepShare> shares;
    for (int step = 0; const Allocation& allocation : plan.advice.reallocation) {
        for (int category = 0; const CategoryShare& share : allocation.categories) {
            shares.push_back({share, step, problem.categories[category++].name, allocation.objective});
        }
        ++step;
    }
    sheets.push_back(reallocation_table.of(shares));
    sheets.push_back(offence_table.of(plan.check.value_or(PlanCheck{}).offences, [&](const Offence& offence) {
        return NamedOffence{offence,
                            column(offence.tasks, [&](int task) { return problem.tasks[task].name; })};
    }));
}

} // namespace

Output schedule_outcomes(const Plan& plan) {
    Output output{{whole_table.of_one(plan), gain_table.of(iota(0, plan.problem.task_count()), [&](int task) {
                       return Start{plan, task, 0};
                   })}};
    if (plan.check && !plan.check->passed()) {
        output.failure = "the plan's outages are insecure or break the cap when they are assessed together";
    } else if (plan.failed_cells > 0) {
        output.failure = counted(plan.failed_cells, "cell has", "cells have") +
                         " no dispatch even with nothing planned, and the risks leave them out";
    }
    return output;
}

Output schedule_output(const Plan& plan) {
    Output output = schedule_outcomes(plan);
    std::vector<Sheet>& sheets = output.sheets;
    if (plan.check) {
        sheets.push_back(check_table.of_one(plan));
    }
    const auto as_planned = [&](int task) { return Start{plan, task, plan.selection.starts[task]}; };
    std::vector<int> left_out(plan.problem.tasks.size());
    std::iota(left_out.begin(), left_out.end(), 0);
    std::erase_if(left_out, [&](int task) { return plan.is_chosen(task); });
    sheets.push_back(chosen_table.of(plan.chosen, as_planned));
    sheets.push_back(left_out_table.of(left_out, as_planned));
    add_totals(plan, sheets);
    add_advice(plan, sheets);
    const int periods = plan.problem.periods;
    sheets.push_back(benefit_table.of(iota(0, plan.problem.task_count() * periods), [&](int row) {
        return Start{plan, row / periods, row % periods};
    }));
    return output;
}

std::vector<const TableSchema*> schedule_tables() {
    return {&chosen_table,   &whole_table,           &check_table,   &left_out_table,
            &category_table, &quarter_table,         &period_table,  &crew_table,
            &more_table,     &reallocation_table,    &offence_table, &benefit_table,
            &gain_table,     SolverExchange::table()};
}

std::vector<TableView> schedule_views(const ResultReader& result) {
    if (!result.has("/schedule/task")) {
        return {};
    }
    return {{"/schedule/chosen", column(chosen_table.columns,
                                        [](const ColumnSchema& each) { return "/schedule/" + each.name; })}};
}

} // namespace gridrisk
