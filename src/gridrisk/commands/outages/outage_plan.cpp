#include "gridrisk/commands/outages/outage_plan.hpp"

#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace gridrisk::outages {
namespace {

std::vector<Outcome> midterm_figures(const MidtermStudy& study, const MidtermOutcome& midterm) {
    return {{"midterm_cost", "$", midterm.solution.cost},
            {"midterm_bound", "$", midterm.solution.bound},
            {"no_maintenance_cost", "$", midterm.plans[1].costs.total()},
            {"fixed_interval_cost", "$", midterm.plans[2].costs.total()},
            {"midterm_rounds", "1", static_cast<double>(midterm.rounds)},
            {"scenarios", "1", static_cast<double>(study.scenarios.outages.size())},
            {"probability_left_out", "1", study.scenarios.most_left_out()}};
}

} // namespace

int ComparedPlan::task_count() const {
    std::size_t count = 0;
    for (const std::vector<int>& blocks : plan) {
        count += blocks.size();
    }
    return static_cast<int>(count);
}

int OutagePlan::insecure_hours() const {
    std::size_t count = 0;
    for (const auto& [number, block] : blocks) {
        count += block.breaches.size();
    }
    return static_cast<int>(count);
}

std::vector<ExemptRun> exempt_runs(const OutageStudy& outages, const OutagePlan& plan) {
    std::map<std::pair<int, int>, Breach> in_order;
    for (const auto& [number, block] : plan.blocks) {
        for (const Breach& breach : block.exempt) {
            in_order[{breach.contingency, outages.hours_of(number).first + breach.hour}] = breach;
        }
    }
    std::vector<ExemptRun> runs;
    for (const auto& [key, breach] : in_order) {
        if (runs.empty() || runs.back().worst.contingency != breach.contingency ||
            runs.back().hours.end() != key.second) {
            runs.push_back({{key.second, 0}, breach});
        }
        ++runs.back().hours.count;
        runs.back().worst = breach.short_mw > runs.back().worst.short_mw ? breach : runs.back().worst;
    }
    return runs;
}

std::vector<Outcome> figures_of(const OutageStudy& outages, const OutagePlan& plan) {
    double gap = 0;
    double cost = 0;
    double rise = 0;
    double load_lost_mwh = 0;
    std::set<int> exempt;
    for (const auto& [number, block] : plan.blocks) {
        gap = std::max(gap, relative_gap(block.cost, block.bound));
        cost += block.cost;
        rise += block.cost - block.cost_without_outages;
        load_lost_mwh += block.load_lost_mwh();
        for (const Breach& breach : block.exempt) {
            exempt.insert(breach.contingency);
        }
    }
    const auto count = [](std::size_t size) { return static_cast<double>(size); };
    std::vector<Outcome> figures{
        {"midterm_gap", "1",
         plan.midterm ? relative_gap(plan.midterm->solution.cost, plan.midterm->solution.bound) : 0},
        {"short_term_gap", "1", gap},
        {"insecure_hours", "h", count(plan.insecure_hours())},
        {"tasks", "1", count(plan.tasks.size())},
        {"refusals", "1", count(plan.refused.size())},
        {"blocks_planned", "1", count(plan.blocks.size())},
        {"short_term_cost", "$", cost},
        {"cost_rise", "$", rise},
        {"load_lost_mwh", "MWh", load_lost_mwh},
        {"exempt_contingencies", "1", count(exempt.size())}};
    if (plan.midterm) {
        std::ranges::move(midterm_figures(*outages.midterm, *plan.midterm), std::back_inserter(figures));
    }
    return figures;
}

std::string contingency_name(const OutagePlan& plan, const Breach& breach) {
    return breach.contingency == Breach::intact ? "" : plan.contingencies[breach.contingency].name;
}

std::string limit_name(const Network& network, const Breach& breach) {
    if (breach.line < 0) {
        return "";
    }
    return breach.line < network.branches.count()
               ? element_name(BranchIndex{breach.line})
               : network.interfaces[breach.line - network.branches.count()].name;
}

std::string describe(const Network& network, const OutagePlan& plan, const Breach& breach) {
    const std::string lost = contingency_name(plan, breach);
    if (breach.line == Breach::cuts_off) {
        return fmt::format("the loss of {} cuts off {:.1f} MW", lost, breach.short_mw);
    }
    const std::string when = lost.empty() ? "even with no contingency" : "after the loss of " + lost;
    if (breach.line == Breach::no_line) {
        return fmt::format("{}, the units miss the load by {:.1f} MW", when, breach.short_mw);
    }
    return fmt::format("{}, the limit of {} needs {:.1f} MW of relief", when, limit_name(network, breach),
                       breach.short_mw);
}

std::string describe(const Network& network, const OutagePlan& plan, const RefusedTask& refused) {
    if (refused.kind == Refusal::Kind::no_working_hours) {
        return "no start in working hours lets it end within the block";
    }
    return (refused.kind == Refusal::Kind::beside_others ? "beside the block's other tasks, " : "") +
           describe(network, plan, refused.breach);
}

} // namespace gridrisk::outages
