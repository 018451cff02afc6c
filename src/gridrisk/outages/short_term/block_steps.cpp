#include "gridrisk/outages/short_term/block_steps.hpp"

#include "gridrisk/outages/short_term/placement_bound.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk::outages {
namespace {

/// Outages that raise the cost by less than this share of the gap are not worth a search of their own.
constexpr double share_of_gap_worth_a_search = 0.2;
/// A unit that an outage needs may have to start this long before it.
constexpr int hours_around_outage = 6;

bool is_exact(const PlanningModel& model) {
    return model.setup().solver == CommitmentSolver::milp;
}

/// Moves stay near the outages, so that the rise in cost is theirs and not the luck of the search.
MovePlan moves_around_outages(const SecureBlock& block) {
    MovePlan plan;
    plan.within.assign(block.hour_count(), false);
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        if (!block.out(hour).empty()) {
            std::fill(plan.within.begin() + std::max(hour - hours_around_outage, 0),
                      plan.within.begin() + std::min(hour + hours_around_outage + 1, block.hour_count()),
                      true);
        }
    }
    plan.moves = moves_for(static_cast<int>(std::ranges::count(plan.within, true)));
    return plan;
}

SecureSchedule recommit(SecureBlock& block, const Baseline& baseline) {
    SecureSchedule best = dispatch_securely(block, baseline.on);
    const bool costs_more = without_rounding(baseline.cost, best.cost()) < best.cost();
    if (has_choice(block.problem()) && (costs_more || !best.violations.empty())) {
        best.keep_better(search_securely(block, baseline.on, moves_around_outages(block)));
    }
    return best;
}

/// No commitment was found that removes these violations, although none is proven unavoidable. It rules out
/// those hours, or else the start of the nearest task, and returns a refusal if that was the task's last
/// start.
std::optional<Refusal> avoid(Placer& placer, std::vector<BlockTask>& tasks, const PlacedSchedule& failed,
                             int hours) {
    const std::vector<Branches> out = branches_out(tasks, failed.placement, hours);
    bool blocked_any = false;
    for (const SecurityViolation& violation : failed.schedule.violations) {
        if (!out[violation.hour].empty()) {
            placer.block_hour(out[violation.hour], violation);
            blocked_any = true;
        }
    }
    if (blocked_any) {
        return std::nullopt;
    }
    const SecurityViolation& violation = failed.schedule.violations.front();
    const auto nearest = std::ranges::min_element(
        failed.placement, {}, [&](int start) { return std::abs(start - violation.hour); });
    const auto task = static_cast<int>(nearest - failed.placement.begin());
    std::erase(tasks[task].starts, *nearest);
    const auto kind = tasks.size() > 1 ? Refusal::Kind::beside_others : Refusal::Kind::alone;
    return tasks[task].starts.empty() ? std::optional(Refusal{task, kind, violation}) : std::nullopt;
}

std::optional<Refusal> make_secure(SecureBlock& block, const Baseline& baseline, std::vector<BlockTask> tasks,
                                   PlacedSchedule& best) {
    Placer placer(block, baseline.on);
    while (!best.schedule.violations.empty()) {
        if (const std::optional<Refusal> refusal = avoid(placer, tasks, best, block.hour_count())) {
            return refusal;
        }
        Refusal refusal;
        const std::optional<Placement> placement = placer.place(tasks, refusal);
        if (!placement) {
            return refusal;
        }
        take_out(block, tasks, *placement);
        best = {*placement, recommit(block, baseline)};
    }
    return std::nullopt;
}

double bound_and_improve(SecureBlock& block, const Baseline& baseline, std::span<const BlockTask> tasks,
                         const BlockEffort& effort, PlacedSchedule& best) {
    double bound = placement_bound(block, tasks, baseline.priced, false);
    const auto is_open = [&] { return relative_gap(best.schedule.cost(), bound) > effort.gap; };
    if (is_open() &&
        relative_gap(best.schedule.cost(), baseline.cost) > share_of_gap_worth_a_search * effort.gap) {
        bound = std::max(bound, placement_bound(block, tasks, baseline.priced, true));
        if (is_open()) {
            take_out(block, tasks, best.placement);
            best.schedule = dispatch_securely(block, best.schedule.on());
            const PricedBound priced = close_gap(block, best.schedule, effort);
            bound = std::max(bound, placement_bound(block, tasks, priced, true));
        }
    }
    if (is_exact(block.model())) {
        bound = BlockProgram(block, tasks, baseline.on).improve(best, bound, block.model().setup().limits);
    }
    return bound;
}

/// What the search with outages has found may serve the block without them too.
double best_cost_without_outages(SecureBlock& block, const Baseline& baseline, const std::vector<OnOff>& on) {
    if (on == baseline.on) {
        return baseline.cost;
    }
    take_out(block, {}, {});
    SecureSchedule found = dispatch_securely(block, on);
    found.keep_better(search_securely(block, on));
    return found.violations.empty() ? std::min(baseline.cost, found.cost()) : baseline.cost;
}

void describe(const SecureBlock& block, const SecureSchedule& found, BlockPlan& plan) {
    const CommitmentProblem& problem = block.problem();
    const RampedDispatch& dispatch = found.dispatch;
    plan.cost = found.cost();
    plan.on = found.on();
    plan.violations = found.violations;
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        const HourDispatch& units = dispatch.schedule.hours[hour];
        std::ranges::transform(units.output_mw, units.spill_mw,
                               std::back_inserter(plan.output_mw.emplace_back()), std::minus());
        plan.price.push_back(block.nodal_prices(hour, dispatch.watched[hour], dispatch.row_prices[hour]));
        plan.accounts.push_back(account_for(problem, dispatch.schedule, hour));
    }
    plan.switching_cost.resize(block.hour_count());
    for (int index = 0; const Unit& unit : problem.units) {
        for (const Switch& change : list_switches(plan.on[index++], unit.before)) {
            plan.switching_cost[change.hour] +=
                change.on ? unit.start_cost(change.after_hours) : unit.data.shutdown_cost;
        }
    }
}

} // namespace

double BlockPlan::load_lost_mwh() const {
    return std::accumulate(accounts.begin(), accounts.end(), 0.0,
                           [](double sum, const HourAccount& hour) { return sum + hour.load_lost_mw; });
}

Baseline BlockSteps::commit_baseline() const {
    SecureBlock block(model, hours);
    PlacedSchedule best{{}, secure_without_maintenance(block)};
    PricedBound priced = close_gap(block, best.schedule, effort);
    if (is_exact(model)) {
        BlockProgram(block, {}, best.schedule.on()).improve(best, priced.bound, model.setup().limits);
    }
    return {block.lessons(), best.schedule.on(), best.schedule.cost(), std::move(priced)};
}

Proposal BlockSteps::propose(const Baseline& baseline, std::vector<BlockTask> tasks) const {
    SecureBlock block(model, hours, baseline.lessons);
    Placer placer(block, baseline.on);
    Proposal proposal;
    std::vector<int> numbers; // Of the tasks that are kept.
    for (int number = 0; number < std::ssize(tasks); ++number) {
        if (const std::optional<Refusal> refusal = placer.narrow(tasks[number])) {
            proposal.refusals.emplace_back(*refusal).task = number;
        } else {
            proposal.tasks.push_back(std::move(tasks[number]));
            numbers.push_back(number);
        }
    }
    for (Refusal refusal;;) {
        if (const std::optional<Placement> best = placer.place(proposal.tasks, refusal)) {
            proposal.candidates = placer.alternatives(proposal.tasks, *best, effort.candidates);
            return proposal;
        }
        proposal.refusals.emplace_back(refusal).task = numbers[refusal.task];
        proposal.tasks.erase(proposal.tasks.begin() + refusal.task);
        numbers.erase(numbers.begin() + refusal.task);
    }
}

Trial BlockSteps::commit_candidate(const Baseline& baseline, std::span<const BlockTask> tasks,
                                   const Placement& placement) const {
    SecureBlock block(model, hours, baseline.lessons);
    take_out(block, tasks, placement);
    const SecureSchedule found = recommit(block, baseline);
    return {placement, found.on(), found.cost(), found.violations};
}

BlockPlan BlockSteps::finish(const Baseline& baseline, std::vector<BlockTask> tasks,
                             std::span<const Trial> trials) const {
    SecureBlock block(model, hours, baseline.lessons);
    const Trial& chosen = *std::ranges::min_element(
        trials, {}, [](const Trial& trial) { return std::pair(trial.violations.size(), trial.cost); });
    take_out(block, tasks, chosen.placement);
    PlacedSchedule best{chosen.placement, dispatch_securely(block, chosen.on)};
    BlockPlan plan;
    if (const std::optional<Refusal> refusal = make_secure(block, baseline, tasks, best)) {
        plan.refusals.push_back(*refusal);
        return plan;
    }
    const double bound = bound_and_improve(block, baseline, tasks, effort, best);
    plan.cost_without_outages = best_cost_without_outages(block, baseline, best.schedule.on());
    take_out(block, tasks, best.placement);
    describe(block, dispatch_securely(block, best.schedule.on()), plan);
    plan.placement = best.placement;
    plan.bound = without_rounding(bound, plan.cost);
    plan.exempt = baseline.lessons.exempt;
    return plan;
}

std::optional<SecurityViolation> BlockSteps::stopped_by(const BlockTask& task, int contingency) const {
    SecureBlock block(model, hours);
    std::vector<std::optional<SecurityViolation>> blocked;
    for (int hour = 0; hour < hours.count; ++hour) {
        const bool is_exempt = block.unavoidable(hour, contingency).has_value();
        block.set_out(hour, task.branches);
        blocked.push_back(is_exempt ? std::nullopt : block.unavoidable(hour, contingency));
    }
    std::optional<SecurityViolation> mildest;
    for (const int start : task.starts) {
        const std::optional<SecurityViolation> worst =
            std::ranges::max(std::span(blocked).subspan(start, task.hours), {},
                             [](const auto& each) { return each ? each->short_mw : 0; });
        if (!worst) {
            return std::nullopt;
        }
        mildest = mildest && mildest->short_mw <= worst->short_mw ? mildest : worst;
    }
    return mildest;
}

} // namespace gridrisk::outages
