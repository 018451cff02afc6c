#include "gridrisk/commands/outages/outages_result.hpp"

#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/result_matrix.hpp"
#include "gridrisk/outages/midterm/resource_use.hpp"
#include "gridrisk/study/run/table_columns.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk::outages {
namespace {

std::vector<int> numbers_below(int count) {
    std::vector<int> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

void write_tasks(ResultWriter& file, const Study& study, const OutageStudy& outages, const OutagePlan& plan) {
    const ElementLabels labels(study.system.network);
    TableColumns tasks(file, "/outages/tasks", {"task", "text"}, plan.tasks, &PlannedTask::name);
    tasks.add("element", "text", [](const PlannedTask& task) { return outage_name({task.branches, {}}); });
    tasks.add("label", "text", [&](const PlannedTask& task) { return labels.of({task.branches, {}}); });
    tasks.add("block", "1", [](const PlannedTask& task) { return task.block + 1; });
    tasks.add("hours", "h", &PlannedTask::hours);
    if (outages.has_short_term) {
        tasks.add("first", "1", [](const PlannedTask& task) { return *task.first_hour + 1; });
        tasks.add("last", "1", [](const PlannedTask& task) { return *task.first_hour + task.hours; });
        tasks.add("time", "text",
                  [&](const PlannedTask& task) { return study.system.profiles.time(*task.first_hour); });
    }
}

void write_scenarios(ResultWriter& file, const MidtermStudy& study, const MidtermOutcome& midterm) {
    const FailureScenarios& scenarios = study.scenarios;
    std::vector<std::pair<BranchIndex, FailureScenario>> rows;
    for (std::size_t asset = 0; asset < study.assets.size(); ++asset) {
        for (const FailureScenario& scenario : scenarios.of_asset[asset]) {
            rows.emplace_back(study.assets[asset], scenario);
        }
    }
    TableColumns scenarios_table(file, "/outages/scenarios", {"element", "text"}, rows,
                                 [](const auto& row) { return element_name(row.first); });
    scenarios_table.add("outage", "text",
                        [&](const auto& row) { return outage_name(scenarios.outages[row.second.outage]); });
    scenarios_table.add("probability", "1", [](const auto& row) { return row.second.share; });
    file.write({"/outages/scenario_outage", "text"}, column(scenarios.outages, outage_name));
    write_matrix(file, {"/outages/scenario_cost", "$", "/outages/blocks/block", "/outages/scenario_outage"},
                 midterm.scenario_rise, scenarios.outages.size());
}

void write_by_block(ResultWriter& file, const MidtermOutcome& midterm) {
    const MidtermProblem& problem = midterm.problem;
    const MidtermPlan& plan = midterm.solution.plan;
    const ByLimit use = use_of(problem, plan);
    std::vector<double> rates(static_cast<std::size_t>(problem.block_count()) * problem.mode_count());
    std::vector<MidtermCosts> costs(problem.block_count());
    for (int mode = 0; mode < problem.mode_count(); ++mode) {
        problem.follow(plan[mode], [&](int last, int block) {
            rates[block * problem.mode_count() + mode] =
                problem.failures(mode, last, block) * hours_per_year / problem.data().block_hours;
            costs[block] += problem.costs(mode, last, block);
        });
    }
    std::vector<double> outage_costs;
    for (int block = 0; block < problem.block_count(); ++block) {
        for (int asset = 0; asset < problem.asset_count(); ++asset) {
            outage_costs.push_back(problem.outage_cost(asset)[block]);
        }
    }
    TableColumns blocks_table(file, "/outages/blocks", {"block", "1"}, numbers_below(problem.block_count()),
                              [](int block) { return block + 1; });
    blocks_table.add("first", "1", [&](int block) { return block * problem.data().block_hours + 1; });
    blocks_table.add("tasks", "1", [&](int block) { return static_cast<int>(use.tasks[block]); });
    blocks_table.add("labour_hours", "h", [&](int block) { return use.labour[block]; });
    blocks_table.add("cost", "$", [&](int block) { return costs[block].total(); });
    write_matrix(file, {"/outages/failure_rate", "1/year", "/outages/blocks/block", "/outages/mode"}, rates,
                 problem.mode_count());
    write_matrix(file, {"/outages/outage_cost", "$", "/outages/blocks/block", "/outages/assets/element"},
                 outage_costs, problem.asset_count());
}

void write_midterm(ResultWriter& file, const Network& network, const OutageStudy& outages,
                   const MidtermOutcome& midterm) {
    const MidtermStudy& study = *outages.midterm;
    const ElementLabels labels(network);
    file.write_single({"/outages/midterm_cost", "$"}, std::vector{midterm.solution.cost});
    file.write_single({"/outages/midterm_bound", "$"}, std::vector{midterm.solution.bound});
    TableColumns plans_table(file, "/outages/plans", {"plan", "text"}, midterm.plans, &ComparedPlan::name);
    plans_table.add("tasks", "1", &ComparedPlan::task_count);
    plans_table.add("failure_cost", "$", [](const ComparedPlan& plan) { return plan.costs.failure; });
    plans_table.add("repair_cost", "$", [](const ComparedPlan& plan) { return plan.costs.repair; });
    plans_table.add("outage_cost", "$", [](const ComparedPlan& plan) { return plan.costs.outage; });
    plans_table.add("work_cost", "$", [](const ComparedPlan& plan) { return plan.costs.work; });
    plans_table.add("total_cost", "$", [](const ComparedPlan& plan) { return plan.costs.total(); });
    plans_table.add("within_limits", "1", [](const ComparedPlan& plan) { return plan.is_feasible ? 1 : 0; });
    file.write({"/outages/mode", "text"}, column(numbers_below(midterm.problem.mode_count()),
                                                 [&](int mode) { return outages.task(mode).name; }));
    TableColumns assets(file, "/outages/assets", {"element", "text"},
                        numbers_below(midterm.problem.asset_count()),
                        [&](int asset) { return element_name(study.assets[asset]); });
    assets.add("label", "text", [&](int asset) { return labels.branches[study.assets[asset]]; });
    write_by_block(file, midterm);
    if (study.given_costs.empty()) {
        assets.add("probability_left_out", "1",
                   [&](int asset) { return study.scenarios.share_left_out(asset); });
        write_scenarios(file, study, midterm);
    }
}

struct PlannedHour {
    int number = 0; ///< Of the study.
    int block = 0;
    int hour = 0; ///< Of the block.
    const BlockPlan* plan = nullptr;

    const HourAccount& account() const { return plan->accounts[hour]; }
};

void write_hours(ResultWriter& file, const Study& study, const OutageStudy& outages, const OutagePlan& plan) {
    std::vector<PlannedHour> hours;
    std::vector<std::int32_t> on;
    std::vector<double> output_mw;
    std::vector<double> price;
    for (const auto& [block, own] : plan.blocks) {
        for (int hour = 0; hour < outages.block_hours; ++hour) {
            hours.push_back({outages.hours_of(block).first + hour, block, hour, &own});
            std::ranges::transform(own.on, std::back_inserter(on),
                                   [&](const OnOff& unit) { return unit[hour]; });
            std::ranges::copy(own.output_mw[hour], std::back_inserter(output_mw));
            std::ranges::copy(own.price[hour], std::back_inserter(price));
        }
    }
    const auto out_in = [&](const PlannedHour& row) {
        Branches out;
        for (const PlannedTask& task : plan.tasks) {
            if (*task.first_hour <= row.number && row.number < *task.first_hour + task.hours) {
                out = joined(out, task.branches);
            }
        }
        return outage_name({out, {}});
    };
    TableColumns hours_table(file, "/outages/hours", {"hour", "1"}, hours,
                             [](const PlannedHour& row) { return row.number + 1; });
    hours_table.add("time", "text",
                    [&](const PlannedHour& row) { return study.system.profiles.time(row.number); });
    hours_table.add("block", "1", [](const PlannedHour& row) { return row.block + 1; });
    hours_table.add("outage", "text", out_in);
    hours_table.add("cost", "$", [](const PlannedHour& row) {
        return row.account().running_cost + row.account().penalty_cost + row.plan->switching_cost[row.hour];
    });
    hours_table.add("load_lost_mw", "MW", [](const PlannedHour& row) { return row.account().load_lost_mw; });
    hours_table.add("spill_mw", "MW", [](const PlannedHour& row) { return row.account().spill_mw; });
    hours_table.add("reserve_shortfall_mw", "MW",
                    [](const PlannedHour& row) { return row.account().shortfall_mw; });
    hours_table.add("secure", "1", [](const PlannedHour& row) {
        return std::ranges::count(row.plan->breaches, row.hour, &Breach::hour) == 0 ? 1 : 0;
    });
    if (!hours.empty()) {
        const Network& network = study.system.network;
        const std::string rows = "/outages/hours/hour";
        const ChunkGrid grid(hours.size(), network.generators.size(), hours.size());
        BandedDataset on_dataset = file.add_banded({"/outages/on", "1", rows, "/network/generators/element"},
                                                   ValueType::int32, grid);
        write_band<std::int32_t>(on_dataset, grid, 0, on);
        write_matrix(file, {"/outages/output_mw", "MW", rows, "/network/generators/element"}, output_mw,
                     network.generators.size());
        write_matrix(file, {"/outages/price", "$/MWh", rows, "/network/buses/bus"}, price,
                     network.buses.size());
    }
}

void write_block_costs(ResultWriter& file, const OutagePlan& plan) {
    const auto own = [&](int block) -> const BlockPlan& { return plan.blocks.at(block); };
    TableColumns short_term_table(file, "/outages/short_term", {"block", "1"},
                                  column(plan.blocks, [](const auto& entry) { return entry.first; }),
                                  [](int block) { return block + 1; });
    short_term_table.add("cost", "$", [&](int block) { return own(block).cost; });
    short_term_table.add("bound", "$", [&](int block) { return own(block).bound; });
    short_term_table.add("gap", "1",
                         [&](int block) { return relative_gap(own(block).cost, own(block).bound); });
    short_term_table.add("cost_without_outages", "$",
                         [&](int block) { return own(block).cost_without_outages; });
    short_term_table.add("cost_rise", "$",
                         [&](int block) { return own(block).cost - own(block).cost_without_outages; });
}

void write_obstacles(ResultWriter& file, const Network& network, const OutageStudy& outages,
                     const OutagePlan& plan) {
    TableColumns exempt_table(file, "/outages/exempt", {"contingency", "text"}, exempt_runs(outages, plan),
                              [&](const ExemptRun& run) { return contingency_name(plan, run.worst); });
    exempt_table.add("first", "1", [](const ExemptRun& run) { return run.hours.first + 1; });
    exempt_table.add("last", "1", [](const ExemptRun& run) { return run.hours.end(); });
    exempt_table.add("limit", "text", [&](const ExemptRun& run) { return limit_name(network, run.worst); });
    exempt_table.add("short_mw", "MW", [](const ExemptRun& run) { return run.worst.short_mw; });
    TableColumns refused_table(file, "/outages/refused", {"task", "text"}, plan.refused, &RefusedTask::name);
    refused_table.add("block", "1", [](const RefusedTask& row) { return row.block + 1; });
    refused_table.add("hour", "1", [&](const RefusedTask& row) {
        return outages.hours_of(row.block).first + row.breach.hour + 1;
    });
    refused_table.add("contingency", "text",
                      [&](const RefusedTask& row) { return contingency_name(plan, row.breach); });
    refused_table.add("limit", "text",
                      [&](const RefusedTask& row) { return limit_name(network, row.breach); });
    refused_table.add("short_mw", "MW", [](const RefusedTask& row) { return row.breach.short_mw; });
    refused_table.add("reason", "text", [&](const RefusedTask& row) { return describe(network, plan, row); });
}

} // namespace

void write_outage_plan(ResultWriter& file, const Study& study, const OutageStudy& outages,
                       const OutagePlan& plan) {
    write_tasks(file, study, outages, plan);
    if (plan.midterm) {
        write_midterm(file, study.system.network, outages, *plan.midterm);
    }
    if (outages.has_short_term) {
        write_block_costs(file, plan);
        write_hours(file, study, outages, plan);
        write_obstacles(file, study.system.network, outages, plan);
    }
}

} // namespace gridrisk::outages
