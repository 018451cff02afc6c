// The two stages of Abiri-Jahromi et al. (2013). The midterm stage chooses the blocks of the tasks, and the
// short-term stage their hours. When a task has no secure window, its block is forbidden and the midterm
// stage is solved again; a given task is left out instead.

#include "gridrisk/commands/outages/outage_planner.hpp"

#include "gridrisk/engine/solution_file.hpp"
#include "gridrisk/outages/midterm/flow_model.hpp"
#include "gridrisk/outages/midterm/resource_use.hpp"
#include "gridrisk/parallel/collective.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

namespace gridrisk::outages {
namespace {

/// A block and its tasks: modes of the midterm stage or given tasks, by their rising numbers.
using BlockRequest = std::pair<int, std::vector<int>>;
using BlockRequests = std::vector<BlockRequest>;

/// Runs the steps of many blocks side by side. It remembers what it has solved, so that a changed midterm
/// plan costs only the blocks that changed.
class ShortTermStage {
public:
    ShortTermStage(Run& run, const OutageStudy& input, const PlanningModel& model)
        : run_(run), input_(input), model_(model) {}

    /// Gives each request its candidate placements, or its refusals.
    void propose(BlockRequests open) {
        std::erase_if(open, [&](const BlockRequest& each) { return solved_.contains(each); });
        std::vector<int> fresh = column(open, &BlockRequest::first);
        std::erase_if(fresh, [&](int block) { return baselines_.contains(block); });
        auto baselines = compute_each(run_, "blocks secured", fresh,
                                      [&](int block) { return steps(block).commit_baseline(); });
        for (std::size_t place = 0; place < fresh.size(); ++place) {
            baselines_[fresh[place]] = std::move(baselines[place]);
        }

        auto proposals =
            compute_each(run_, "blocks searched for windows", open, [&](const BlockRequest& each) {
                const int block = each.first;
                return steps(block).propose(baselines_.at(block), column(each.second, [&](int task) {
                                                return task_in(block, task);
                                            }));
            });
        for (std::size_t place = 0; Proposal & proposal : proposals) {
            const BlockRequest& request = open[place++];
            BlockRequest rest = request;
            for (const Refusal& refusal : proposal.refusals) {
                std::erase(rest.second, request.second[refusal.task]);
            }
            solved_.try_emplace(rest, Solved{{{}, proposal.tasks, proposal.candidates}});
            solved_.try_emplace(request, Solved{std::move(proposal)});
        }
    }

    /// Gives each request, whose proposal has no refusal, its plan or a refusal.
    void finish(BlockRequests open) {
        std::erase_if(open, [&](const BlockRequest& each) { return solved_.at(each).plan.has_value(); });
        std::vector<std::pair<BlockRequest, Placement>> candidates;
        for (const BlockRequest& request : open) {
            if (const Solved& solved = solved_.at(request); solved.trials.empty()) {
                for (const Placement& placement : solved.proposal.candidates) {
                    candidates.emplace_back(request, placement);
                }
            }
        }
        auto trials = compute_each(run_, "candidates committed", candidates, [&](const auto& candidate) {
            const auto& [request, placement] = candidate;
            return steps(request.first)
                .commit_candidate(baselines_.at(request.first), solved_.at(request).proposal.tasks,
                                  placement);
        });
        for (std::size_t place = 0; place < trials.size(); ++place) {
            solved_.at(candidates[place].first).trials.push_back(std::move(trials[place]));
        }

        auto plans = compute_each(run_, "blocks planned", open, [&](const BlockRequest& each) {
            const Solved& solved = solved_.at(each);
            return steps(each.first).finish(baselines_.at(each.first), solved.proposal.tasks, solved.trials);
        });
        for (std::size_t place = 0; place < open.size(); ++place) {
            solved_.at(open[place]).plan = std::move(plans[place]);
        }
    }

    /// So far. Each counts its task within the request.
    const std::vector<Refusal>& refusals(const BlockRequest& request) const {
        const Solved& solved = solved_.at(request);
        return solved.plan ? solved.plan->refusals : solved.proposal.refusals;
    }

    const BlockPlan& plan(const BlockRequest& request) const { return *solved_.at(request).plan; }

    std::optional<SecurityViolation> stopped_by(int task, int block, int contingency) const {
        return steps(block).stopped_by(task_in(block, task), contingency);
    }

    /// The integer program of a request with candidates. Another solver's `solution` of it becomes the only
    /// one.
    LabelledProgram exchange(const BlockRequest& request, const std::optional<TextFile>& solution) {
        const Baseline& baseline = baselines_.at(request.first);
        const HourRange hours = input_.hours_of(request.first);
        Solved& solved = solved_.at(request);
        const std::vector<BlockTask>& tasks = solved.proposal.tasks;
        SecureBlock block(model_, hours, baseline.lessons);
        BlockProgram program(block, tasks, baseline.on);
        LabelledProgram built = labelled(program, tasks, hours);
        if (solution) {
            const std::vector<double> values = read_solution_file(*solution, built).value;
            const Placement placement = program.read_placement(values);
            take_out(block, tasks, placement);
            SecureSchedule found = dispatch_securely(block, program.formulation().read_commitment(values));
            // The program has only the rows that were known, so units are started where it is not secure.
            if (!found.violations.empty()) {
                found = search_securely(block, found.on());
            }
            solved.trials = {{placement, found.on(), found.cost(), found.violations}};
        }
        return built;
    }

private:
    struct Solved {
        Proposal proposal;
        std::vector<Trial> trials = {};
        std::optional<BlockPlan> plan = {};
    };

    BlockSteps steps(int block) const { return {model_, input_.hours_of(block), input_.effort}; }

    BlockTask task_in(int block, int task) const {
        const GivenTask own = input_.task(task);
        return {own.branches, own.hours,
                input_.working_time.starts(model_.system().profiles, input_.hours_of(block), own.hours)};
    }

    LabelledProgram labelled(BlockProgram& program, std::span<const BlockTask> tasks, HourRange hours) const {
        LabelledProgram found{"short_term", program.build()};
        for (int task = 0; task < std::ssize(tasks); ++task) {
            for (int place = 0; const int column : program.start_columns(task)) {
                found.column_labels[column] =
                    fmt::format("start_{}_{}", task + 1, hours.first + tasks[task].starts[place++] + 1);
            }
        }
        for (int unit = 0; unit < model_.system().network.generators.count(); ++unit) {
            for (int hour = 0; hour < hours.count; ++hour) {
                for (const LinearSum::Term& term : program.formulation().unit(unit).on(hour).terms) {
                    found.column_labels[term.column] =
                        fmt::format("on_{}_{}", unit + 1, hours.first + hour + 1);
                }
            }
        }
        return found;
    }

    Run& run_;
    const OutageStudy& input_;
    const PlanningModel& model_;
    std::map<int, Baseline> baselines_; ///< By block.
    std::map<BlockRequest, Solved> solved_;
};

std::vector<ExemptRun> exempt_runs(const OutagePlan& plan) {
    std::map<std::pair<int, int>, SecurityViolation> in_order;
    for (const auto& [number, block] : plan.blocks) {
        for (const SecurityViolation& violation : block.exempt) {
            in_order[{violation.contingency, plan.input.hours_of(number).first + violation.hour}] = violation;
        }
    }
    std::vector<ExemptRun> runs;
    for (const auto& [key, violation] : in_order) {
        if (runs.empty() || runs.back().worst.contingency != violation.contingency ||
            runs.back().hours.end() != key.second) {
            runs.push_back({{key.second, 0}, violation});
        }
        ++runs.back().hours.count;
        runs.back().worst = violation.short_mw > runs.back().worst.short_mw ? violation : runs.back().worst;
    }
    return runs;
}

ComparedPlan compared(std::string name, const MidtermProblem& problem, const MidtermPlan& plan) {
    ComparedPlan found{costs_of(problem, plan), std::move(name), 0, is_feasible(problem, plan)};
    for (const std::vector<int>& blocks : plan) {
        found.tasks += static_cast<int>(blocks.size());
    }
    return found;
}

class OutagePlanner {
public:
    OutagePlanner(Run& run, const Study& study, const OutageStudy& input)
        : run_(run), input_(input), plan_{study, input} {
        if (input.dispatches()) {
            succeed_or_fail_together([&] { model_.emplace(study.system, input.setup, study.contingencies); });
            short_term_.emplace(run, input, *model_);
            plan_.contingencies = model_->contingencies();
        }
        if (input.midterm) {
            midterm_ = input.midterm->given_costs.empty()
                           ? cost_scenarios(run, study, input, *model_)
                           : MidtermOutcome{{input.midterm->data, input.midterm->given_costs}, {}};
        }
    }

    /// Writes the integer program, or goes on from another solver's solution of it.
    void exchange_program(const SolverExchange& exchange) {
        for (bool is_open = !midterm_; is_open; is_open = take_refusals({only_request()})) {
            short_term_->propose({only_request()});
        }
        const auto build = [&] {
            if (!midterm_) {
                return short_term_->exchange(only_request(), exchange.solution());
            }
            const FlowModel flows(midterm_->problem, every_arc(midterm_->problem));
            LabelledProgram program = flows.labelled();
            if (exchange.solution()) {
                followed_ = flows.read_plan(read_solution_file(*exchange.solution(), program).value);
            }
            return program;
        };
        if (exchange.writes()) {
            exchange.write(run_, build);
        } else {
            succeed_or_fail_together(build);
        }
    }

    OutagePlan solve() && {
        do {
            if (midterm_) {
                look_at_other_blocks();
                solve_midterm_stage();
            }
        } while (input_.has_short_term && !place_tasks(requests()));
        run_.end_phase("outages");

        for (const BlockRequest& request : requests()) {
            add_block(request);
        }
        std::ranges::stable_sort(
            plan_.tasks, {}, [](const PlannedTask& task) { return std::pair(task.block, task.first_hour); });
        plan_.exempt = exempt_runs(plan_);
        if (midterm_) {
            const MidtermProblem& problem = midterm_->problem;
            midterm_->plans = {compared("optimised", problem, midterm_->solution.plan),
                               compared("no maintenance", problem, MidtermPlan(problem.mode_count())),
                               compared("fixed intervals", problem, fixed_interval_plan(problem))};
        }
        return std::move(plan_);
    }

private:
    /// A task that one contingency has stopped in one block, and may stop in others.
    struct Suspect {
        int task = 0;
        int contingency = 0;

        auto operator<=>(const Suspect&) const = default;
    };

    void solve_midterm_stage() {
        const MidtermProblem& problem = midterm_->problem;
        MidtermSolution& solution = midterm_->solution;
        solution = compute_each(run_, "midterm plans", std::array{input_.midterm->limits},
                                [&](const SearchLimits& limits) { return solve_midterm(problem, limits); })
                       .front();
        if (midterm_->rounds++ == 0 && followed_) {
            solution.plan = *followed_;
            solution.cost = costs_of(problem, solution.plan).total();
            solution.bound = without_rounding(solution.bound, solution.cost);
        }
        if (solution.plan.empty()) {
            throw InputError(
                fmt::format("{} keeps the expected repairs and the tasks within each block's labour; "
                            "expected more outages.labour_hours",
                            std::isinf(solution.bound) ? "no plan" : "no plan was found that"));
        }
    }

    /// A task on one of two feeders has no window in any block, and would otherwise take a round for each.
    void look_at_other_blocks() {
        const MidtermProblem& problem = midterm_->problem;
        std::vector<std::pair<Suspect, int>> looks;
        for (const Suspect& suspect : suspects_) {
            for (int block = 0; block < problem.block_count(); ++block) {
                if (problem.allows(suspect.task, block)) {
                    looks.emplace_back(suspect, block);
                }
            }
        }
        cleared_.merge(suspects_);
        const auto violations = compute_each(run_, "blocks checked", looks, [&](const auto& look) {
            const auto [suspect, block] = look;
            const std::optional<SecurityViolation> violation =
                short_term_->stopped_by(suspect.task, block, suspect.contingency);
            return violation ? std::vector{*violation} : std::vector<SecurityViolation>();
        });
        for (std::size_t place = 0; const auto& [suspect, block] : looks) {
            if (const std::vector<SecurityViolation>& found = violations[place++];
                !found.empty() && problem.allows(suspect.task, block)) {
                refuse(suspect.task, block, {0, Refusal::Kind::alone, found.front()});
            }
        }
    }

    /// Returns whether every task has its hours.
    bool place_tasks(const BlockRequests& wanted) {
        short_term_->propose(wanted);
        if (take_refusals(wanted)) {
            return false;
        }
        short_term_->finish(wanted);
        return !take_refusals(wanted);
    }

    BlockRequests requests() const {
        std::map<int, std::vector<int>> by_block;
        for (int task = 0; midterm_ && task < midterm_->problem.mode_count(); ++task) {
            for (const int block : midterm_->solution.plan[task]) {
                by_block[block].push_back(task);
            }
        }
        for (int task = 0; const GivenTask& given : input_.given) {
            for (int block = given.block; block < given.block + given.blocks && !left_out_.contains(task);
                 ++block) {
                by_block[block].push_back(task);
            }
            ++task;
        }
        return {by_block.begin(), by_block.end()};
    }

    void refuse(int task, int block, const Refusal& refusal) {
        if (midterm_) {
            midterm_->problem.forbid(task, block);
        } else if (!left_out_.insert(task).second) {
            return;
        }
        plan_.refused.push_back({input_.task(task).name, block, refusal.kind, refusal.violation});
    }

    /// Returns whether there were any.
    bool take_refusals(const BlockRequests& requests) {
        bool any = false;
        for (const BlockRequest& request : requests) {
            for (const Refusal& refusal : short_term_->refusals(request)) {
                const Suspect suspect{request.second[refusal.task], refusal.violation.contingency};
                refuse(suspect.task, request.first, refusal);
                if (midterm_ && refusal.kind == Refusal::Kind::alone && !cleared_.contains(suspect)) {
                    suspects_.insert(suspect);
                }
                any = true;
            }
        }
        return any;
    }

    BlockRequest only_request() const {
        const BlockRequests wanted = requests();
        if (wanted.size() != 1) {
            throw InputError(
                fmt::format("each block has a program of its own, and {} have tasks with a secure "
                            "window; expected outages.tasks in one block",
                            wanted.size()));
        }
        return wanted.front();
    }

    void add_block(const BlockRequest& request) {
        const auto& [block, tasks] = request;
        if (input_.has_short_term) {
            plan_.blocks[block] = short_term_->plan(request);
            plan_.insecure_hours += static_cast<int>(plan_.blocks[block].violations.size());
        }
        for (std::size_t place = 0; place < tasks.size(); ++place) {
            const GivenTask own = input_.task(tasks[place]);
            plan_.tasks.push_back({own.name, own.branches, block, own.hours,
                                   input_.has_short_term
                                       ? input_.hours_of(block).first + plan_.blocks[block].placement[place]
                                       : 0});
        }
    }

    Run& run_;
    const OutageStudy& input_;
    OutagePlan plan_;
    std::optional<MidtermOutcome>& midterm_ = plan_.midterm;
    std::optional<PlanningModel> model_;
    std::optional<ShortTermStage> short_term_;

    std::optional<MidtermPlan> followed_; ///< Another solver's, for the first round.
    std::set<int> left_out_;              ///< Of the given tasks.
    std::set<Suspect> suspects_;
    std::set<Suspect> cleared_; ///< That have been looked at in every block.
};

} // namespace

std::optional<OutagePlan> plan_outages(Run& run, const Study& study, const OutageStudy& input,
                                       const SolverExchange& exchange) {
    OutagePlanner planner(run, study, input);
    if (exchange.writes() || exchange.solution()) {
        planner.exchange_program(exchange);
    }
    return exchange.writes() ? std::nullopt : std::optional(std::move(planner).solve());
}

} // namespace gridrisk::outages
