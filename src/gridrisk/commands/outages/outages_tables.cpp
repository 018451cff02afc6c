#include "gridrisk/commands/outages/outage_plan.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/engine/solver_exchange.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/outages/midterm/resource_use.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <ranges>
#include <set>
#include <span>

namespace gridrisk::outages {
namespace {

using std::views::iota;
using use::drawn;
using use::file_only;
using use::json_only;
using use::swept;

// The figures of `--json` and of a sweep.

struct Figures {
    double midterm_gap = 0;
    int insecure_hours = 0;
    std::size_t tasks = 0;
    std::size_t refusals = 0;
    std::size_t blocks = 0;
    double short_term_gap = 0;
    double cost = 0;
    double rise = 0;
    double load_lost_mwh = 0;
    std::size_t exempt = 0;
};

const ResultTable<Figures> figure_table{
    {"", Shape::single, "The plan as a whole.", "/", swept},
    {{"midterm_gap", "1", "(cost - bound) / cost of the midterm stage; 0 if it did not run.",
      &Figures::midterm_gap},
     {"short_term_gap", "1", "The widest gap of a block; 0 with no short-term stage.",
      &Figures::short_term_gap},
     {"insecure_hours", "h", "The hours that fail a contingency which is not exempt.",
      &Figures::insecure_hours},
     {"tasks", "1", "The tasks, counted in each of their blocks.", &Figures::tasks},
     {"refusals", "1", "How often a task had no secure window.", &Figures::refusals},
     {"blocks_planned", "1", "The blocks that had a short-term stage.", &Figures::blocks},
     {"short_term_cost", "$", "The cost of operating them securely.", &Figures::cost},
     {"cost_rise", "$", "What the outages add to that.", &Figures::rise},
     {"load_lost_mwh", "MWh", "The load shed in them before any contingency.", &Figures::load_lost_mwh},
     {"exempt_contingencies", "1", "The contingencies that are exempt in some hour.", &Figures::exempt}}};

Figures figures_of(const OutagePlan& plan) {
    Figures sums{plan.midterm ? relative_gap(plan.midterm->solution.cost, plan.midterm->solution.bound) : 0,
                 plan.insecure_hours, plan.tasks.size(), plan.refused.size(), plan.blocks.size()};
    for (const auto& [number, block] : plan.blocks) {
        sums.short_term_gap = std::max(sums.short_term_gap, relative_gap(block.cost, block.bound));
        sums.cost += block.cost;
        sums.rise += block.cost - block.cost_without_outages;
        sums.load_lost_mwh += block.load_lost_mwh();
    }
    const std::vector<int> exempt =
        column(plan.exempt, [](const ExemptRun& run) { return run.worst.contingency; });
    sums.exempt = std::set(exempt.begin(), exempt.end()).size();
    return sums;
}

const ResultTable<OutagePlan> midterm_table{
    {"/outages", Shape::single, "The midterm stage, if there is one.", "/", swept},
    {{"midterm_cost", "$", "The plan's expected cost over all blocks.",
      [](const OutagePlan& plan) { return plan.midterm->solution.cost; }, drawn},
     {"midterm_bound", "$", "No plan costs less.",
      [](const OutagePlan& plan) { return plan.midterm->solution.bound; }},
     {"no_maintenance_cost", "$", "The expected cost with no tasks.",
      [](const OutagePlan& plan) { return plan.midterm->plans[1].total(); }, json_only},
     {"fixed_interval_cost", "$", "The expected cost with tasks at fixed intervals.",
      [](const OutagePlan& plan) { return plan.midterm->plans[2].total(); }, json_only},
     {"midterm_rounds", "1", "How often the stage was solved.",
      [](const OutagePlan& plan) { return plan.midterm->rounds; }, json_only},
     {"scenarios", "1", "The distinct failure scenarios that were costed.",
      [](const OutagePlan& plan) { return plan.input.midterm->scenarios.outages.size(); }, json_only},
     {"probability_left_out", "1", "The most that they leave out for any asset.",
      [](const OutagePlan& plan) { return plan.input.midterm->scenarios.most_left_out(); }, json_only}}};

// The tasks.

struct NamedTask : PlannedTask {
    std::string label;
    std::string time;
};

const ResultTable<NamedTask> task_table{
    {"/outages/tasks", Shape::rows,
     "Each task in each of its blocks. Only the short-term stage gives it hours.", "/plan", drawn},
    {{"task", "text", "Its name.", &NamedTask::name},
     {"element", "text", "The branches that it takes out.",
      [](const NamedTask& task) {
          return outage_name({task.branches, {}});
      }},
     {"label", "text", "Their labels.", &NamedTask::label, file_only},
     {"block", "1", "The block, from 1.", [](const NamedTask& task) { return task.block + 1; }},
     {"hours", "h", "For how long they are out in it.", &NamedTask::hours},
     {"first", "1", "The first hour of the outage, from 1.",
      [](const NamedTask& task) { return task.first_hour + 1; }},
     {"last", "1", "Its last hour.", [](const NamedTask& task) { return task.first_hour + task.hours; },
      file_only},
     {"time", "text", "The time of its first hour.", &NamedTask::time, file_only}}};

Sheet task_sheet(const OutagePlan& plan, const ElementLabels& labels) {
    Sheet sheet = task_table.of(plan.tasks, [&](const PlannedTask& task) {
        return NamedTask{task, labels.of({task.branches, {}}),
                         plan.study.system.profiles.time(task.first_hour)};
    });
    if (!plan.input.has_short_term) {
        sheet = std::move(sheet).without({"last", "time"});
        SheetColumn& first = sheet.columns.back(); // It stays in `--json`, as null.
        first.options.uses |= json_only;
        first.type = ValueType::float64;
        std::ranges::fill(first.numbers, std::nan(""));
    }
    return sheet;
}

/// A violation that refuses a task, or exempts a contingency.
struct Obstacle {
    const OutagePlan& plan;
    SecurityViolation violation;
    HourRange hours;
    RefusedTask task = {};

    int first() const { return hours.first + 1; }
    std::string contingency() const { return plan.contingency_name(violation); }
    std::string limit() const { return plan.limit_name(violation); }
    double short_mw() const { return violation.short_mw; }
};

const ResultTable<Obstacle> refused_table{
    {"/outages/refused", Shape::rows, "Each time that a task had no secure window in a block.", "/refused"},
    {{"task", "text", "The task.", [](const Obstacle& row) { return row.task.name; }, drawn},
     {"block", "1", "The block, from 1.", [](const Obstacle& row) { return row.task.block + 1; }, drawn},
     {"hour", "1", "The worst hour of the window with the fewest insecure ones.", &Obstacle::first,
      file_only},
     {"contingency", "text", "The contingency that prevents it; empty if none is needed.",
      &Obstacle::contingency},
     {"limit", "text", "The branch or interface whose limit matters most, if any.", &Obstacle::limit},
     {"short_mw", "MW", "The load that would be shed, and the output that would be tripped.",
      &Obstacle::short_mw, file_only},
     {"reason", "text", "All this in a sentence.",
      [](const Obstacle& row) { return row.plan.describe(row.task); }, drawn}}};

const ResultTable<Obstacle> exempt_table{
    {"/outages/exempt", Shape::rows,
     "Each run of hours in which a contingency is insecure even with no maintenance."},
    {{"contingency", "text", "The contingency; empty for the intact network.", &Obstacle::contingency, drawn},
     {"first", "1", "The first hour, from 1.", &Obstacle::first, drawn},
     {"last", "1", "The last hour.", [](const Obstacle& row) { return row.hours.end(); }, drawn},
     {"limit", "text", "At worst, the branch or interface whose limit matters most.", &Obstacle::limit},
     {"short_mw", "MW", "At worst, the load to be shed and the output to be tripped.", &Obstacle::short_mw}}};

// The midterm stage.

const ResultTable<ComparedPlan> plan_table{
    {"/outages/plans", Shape::rows, "The optimised plan, no maintenance, and fixed intervals."},
    {{"plan", "text", "Which of these it is.", &ComparedPlan::name, drawn},
     {"tasks", "1", "Its tasks.", &ComparedPlan::tasks},
     {"failure_cost", "$", "What failures are expected to add to operation.", &ComparedPlan::failure, drawn},
     {"repair_cost", "$", "The expected cost of repairs.", &ComparedPlan::repair, drawn},
     {"outage_cost", "$", "What the tasks' outages add to operation.", &ComparedPlan::outage, drawn},
     {"work_cost", "$", "The tasks' labour and materials.", &ComparedPlan::work, drawn},
     {"total_cost", "$", "The sum of these four.", &ComparedPlan::total, drawn},
     {"within_limits", "1", "Whether it keeps to each block's labour and number of tasks.",
      &ComparedPlan::is_feasible}}};

struct MidtermBlock {
    int number;
    int first_hour;
    int tasks;
    double labour_hours;
    MidtermCosts costs = {};
    std::vector<double> failure_rate = {};
    std::vector<double> outage_cost = {};
    std::optional<std::span<const double>> scenario_cost = {};
};

const ResultTable<MidtermBlock> block_table{
    {"/outages/blocks", Shape::rows, "Each block of the midterm stage."},
    {{"block", "1", "The block, from 1.", &MidtermBlock::number},
     {"first", "1", "Its first hour, from 1.", &MidtermBlock::first_hour},
     {"tasks", "1", "Its tasks.", &MidtermBlock::tasks},
     {"labour_hours", "h", "The labour of its tasks and expected repairs.", &MidtermBlock::labour_hours},
     {"cost", "$", "Its expected cost.", [](const MidtermBlock& block) { return block.costs.total(); }}}};

const ResultTable<MidtermBlock> block_matrices{
    {"/outages", Shape::rows, "Matrices with a row for each block.", {}, 0, "/outages/blocks/block"},
    {{"failure_rate",
      "1/year",
      "Each mode's failure rate under the plan.",
      &MidtermBlock::failure_rate,
      {.across = "/outages/mode"}},
     {"outage_cost",
      "$",
      "What each asset's being out for the whole block is expected to add.",
      &MidtermBlock::outage_cost,
      {.across = "/outages/assets/element"}},
     {"scenario_cost",
      "$",
      "What each failure scenario adds.",
      &MidtermBlock::scenario_cost,
      {.across = "/outages/scenario_outage"}}}};

const ResultTable<std::string> mode_table{
    {"/outages", Shape::list, "The failure modes."},
    {{"mode", "text", "The asset's element and the mode's name.", std::identity()}}};

const ResultTable<Outage> scenario_outage_table{
    {"/outages", Shape::list, "The distinct failure scenarios."},
    {{"scenario_outage", "text", "The elements that are out.", outage_name}}};

struct AssetRow {
    std::string element;
    std::string label;
    std::optional<double> left_out = {};
};

const ResultTable<AssetRow> asset_table{
    {"/outages/assets", Shape::rows, "Each asset with a failure mode."},
    {{"element", "text", "Its branch.", &AssetRow::element},
     {"label", "text", "That branch's label.", &AssetRow::label},
     {"probability_left_out", "1", "The share of its failures that its scenarios leave out.",
      &AssetRow::left_out}}};

struct ScenarioRow {
    std::string element;
    std::string outage;
    double probability;
};

const ResultTable<ScenarioRow> scenario_table{
    {"/outages/scenarios", Shape::rows,
     "Each failure scenario of each asset, unless `outages.costs` is given."},
    {{"element", "text", "The asset's branch.", &ScenarioRow::element},
     {"outage", "text", "All the elements that are out.", &ScenarioRow::outage},
     {"probability", "1", "Its probability, given the asset's failure.", &ScenarioRow::probability}}};

std::vector<MidtermBlock> midterm_blocks(const MidtermOutcome& midterm) {
    const MidtermProblem& problem = midterm.problem;
    const int block_hours = problem.data().block_hours;
    const ByLimit used = use_of(problem, midterm.solution.plan);
    const std::size_t scenarios = midterm.scenario_rise.size() / problem.block_count();
    std::vector<MidtermBlock> blocks;
    for (int block = 0; block < problem.block_count(); ++block) {
        blocks.push_back(
            {block + 1, block * block_hours + 1, static_cast<int>(used.tasks[block]), used.labour[block]});
        for (int asset = 0; asset < problem.asset_count(); ++asset) {
            blocks.back().outage_cost.push_back(problem.outage_cost(asset)[block]);
        }
        if (scenarios > 0) {
            blocks.back().scenario_cost =
                std::span(midterm.scenario_rise).subspan(block * scenarios, scenarios);
        }
    }
    for (int mode = 0; mode < problem.mode_count(); ++mode) {
        problem.follow(midterm.solution.plan[mode], [&](int last, int block) {
            blocks[block].failure_rate.push_back(problem.failures(mode, last, block) * hours_per_year /
                                                 block_hours);
            blocks[block].costs += problem.costs(mode, last, block);
        });
    }
    return blocks;
}

void add_midterm(const OutagePlan& plan, const ElementLabels& labels, std::vector<Sheet>& sheets) {
    const MidtermStudy& input = *plan.input.midterm;
    std::vector<AssetRow> assets;
    std::vector<ScenarioRow> scenarios;
    for (int asset = 0; const BranchIndex branch : input.assets) {
        assets.push_back({element_name(branch), labels.branches[branch]});
        if (input.given_costs.empty()) {
            assets.back().left_out = input.scenarios.share_left_out(asset);
            for (const auto& [outage, share] : input.scenarios.of_asset[asset++]) {
                scenarios.push_back(
                    {element_name(branch), outage_name(input.scenarios.outages[outage]), share});
            }
        }
    }
    const std::vector<MidtermBlock> blocks = midterm_blocks(*plan.midterm);
    sheets.insert(sheets.end(), {plan_table.of(plan.midterm->plans), asset_table.of(assets),
                                 block_table.of(blocks), block_matrices.of(blocks),
                                 mode_table.of(iota(0, plan.midterm->problem.mode_count()),
                                               [&](int mode) { return plan.input.task(mode).name; })});
    if (input.given_costs.empty()) {
        sheets.insert(sheets.end(),
                      {scenario_table.of(scenarios), scenario_outage_table.of(input.scenarios.outages)});
    }
}

// The short-term stage.

using NumberedBlock = std::pair<const int, BlockPlan>;

const ResultTable<NumberedBlock> short_term_table{
    {"/outages/short_term", Shape::rows, "Each block with tasks."},
    {{"block", "1", "The block, from 1.", [](const NumberedBlock& row) { return row.first + 1; }, drawn},
     {"cost", "$", "The cost of operating it securely.",
      [](const NumberedBlock& row) { return row.second.cost; }, drawn},
     {"bound", "$", "No secure placement, commitment and dispatch costs less.",
      [](const NumberedBlock& row) { return row.second.bound; }},
     {"gap", "1", "(cost - bound) / cost.",
      [](const NumberedBlock& row) { return relative_gap(row.second.cost, row.second.bound); }, drawn},
     {"cost_without_outages", "$", "Its cost with no maintenance.",
      [](const NumberedBlock& row) { return row.second.cost_without_outages; }},
     {"cost_rise", "$", "What the outages add.",
      [](const NumberedBlock& row) { return row.second.cost - row.second.cost_without_outages; }, drawn}}};

struct Hour : HourAccount {
    const OutagePlan& plan;
    const BlockPlan& block;
    int block_number;
    int in_block;
    int in_study = plan.input.hours_of(block_number).first + in_block;

    std::string outage() const {
        Branches out;
        for (const PlannedTask& task : plan.tasks) {
            if (task.first_hour <= in_study && in_study < task.first_hour + task.hours) {
                out = joined(out, task.branches);
            }
        }
        return outage_name({out, {}});
    }

    double cost() const { return running_cost + penalty_cost + block.switching_cost[in_block]; }
    bool is_secure() const {
        return std::ranges::count(block.violations, in_block, &SecurityViolation::hour) == 0;
    }
    std::vector<int> on() const {
        return column(block.on, [&](const OnOff& unit) -> int { return unit[in_block]; });
    }
};

const ResultTable<Hour> hour_table{
    {"/outages/hours", Shape::rows, "Each hour of the blocks with tasks."},
    {{"hour", "1", "The hour of the study, from 1.", [](const Hour& row) { return row.in_study + 1; }, drawn},
     {"time", "text", "Its time.",
      [](const Hour& row) { return row.plan.study.system.profiles.time(row.in_study); }, drawn},
     {"block", "1", "Its block, from 1.", [](const Hour& row) { return row.block_number + 1; }},
     {"outage", "text", "The branches that tasks have out.", &Hour::outage, drawn},
     {"cost", "$", "The cost of running, starting and stopping units, with penalties.", &Hour::cost},
     {"load_lost_mw", "MW", "The load shed before any contingency.", &Hour::load_lost_mw, drawn},
     {"spill_mw", "MW", "The over-generation.", &Hour::spill_mw},
     {"reserve_shortfall_mw", "MW", "The reserve that is missing.", &Hour::shortfall_mw},
     {"secure", "1", "Whether it survives every contingency that is not exempt.", &Hour::is_secure, drawn}}};

const ResultTable<Hour> hour_matrices{{"/outages",
                                       Shape::rows,
                                       "Matrices with a row for each hour of the blocks with tasks.",
                                       {},
                                       0,
                                       "/outages/hours/hour"},
                                      {{"on",
                                        "1",
                                        "Whether each generator is committed.",
                                        &Hour::on,
                                        {.across = "/network/generators/element"}},
                                       {"output_mw",
                                        "MW",
                                        "Each generator's output.",
                                        [](const Hour& row) { return row.block.output_mw[row.in_block]; },
                                        {.across = "/network/generators/element"}},
                                       {"price",
                                        "$/MWh",
                                        "Each bus's LMP, with the commitment fixed and security kept.",
                                        [](const Hour& row) { return row.block.price[row.in_block]; },
                                        {.across = "/network/buses/bus"}}}};

void add_short_term(const OutagePlan& plan, std::vector<Sheet>& sheets) {
    std::vector<Hour> hours;
    for (const auto& [number, block] : plan.blocks) {
        for (int hour = 0; hour < plan.input.block_hours; ++hour) {
            hours.push_back({block.accounts[hour], plan, block, number, hour});
        }
    }
    sheets.push_back(short_term_table.of(plan.blocks));
    sheets.push_back(hour_table.of(hours));
    sheets.push_back(hour_matrices.of(hours));
    sheets.push_back(exempt_table.of(plan.exempt, [&](const ExemptRun& run) {
        return Obstacle{plan, run.worst, run.hours};
    }));
}

} // namespace

Output outages_output(const OutagePlan& plan, bool has_file) {
    Output output{.sheets = {figure_table.of_one(figures_of(plan))},
                  .failure = plan.insecure_hours > 0 ? "some hours are not secure" : ""};
    std::vector<Sheet>& sheets = output.sheets;
    if (plan.midterm) {
        sheets.push_back(midterm_table.of_one(plan));
    }
    if (!has_file) {
        return output;
    }
    const ElementLabels labels(plan.study.system.network);
    sheets.push_back(task_sheet(plan, labels));
    Sheet refused = refused_table.of(plan.refused, [&](const RefusedTask& task) {
        return Obstacle{
            plan, task.violation, {plan.input.hours_of(task.block).first + task.violation.hour, 1}, task};
    });
    sheets.push_back(std::move(refused).in_file(plan.input.has_short_term ? refused_table.path : ""));
    if (plan.midterm) {
        add_midterm(plan, labels, sheets);
    }
    if (plan.input.has_short_term) {
        add_short_term(plan, sheets);
    }
    output.text = outages_summary(plan);
    return output;
}

std::vector<const TableSchema*> outages_tables() {
    return {&task_table,     &figure_table,          &midterm_table,    &plan_table,
            &block_table,    &block_matrices,        &mode_table,       &asset_table,
            &scenario_table, &scenario_outage_table, &short_term_table, &hour_table,
            &hour_matrices,  &exempt_table,          &refused_table,    SolverExchange::table()};
}

} // namespace gridrisk::outages
