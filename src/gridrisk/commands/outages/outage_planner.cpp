#include "gridrisk/commands/outages/outage_planner.hpp"

#include "gridrisk/engine/solution_file.hpp"
#include "gridrisk/outages/midterm/flow_model.hpp"
#include "gridrisk/outages/midterm/resource_use.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk::outages {

OutagePlanner::OutagePlanner(const Study& study, const OutageStudy& outages) : outages_(outages) {
    if (outages.dispatches()) {
        short_term_.emplace(outages, model_.emplace(study.system, outages.setup, study.contingencies));
    }
    if (outages.midterm && outages.midterm->given_costs.empty()) {
        scenarios_.emplace(study, outages, *model_);
    }
}

std::optional<TaskBatch> OutagePlanner::next_costs() {
    if (std::optional<TaskBatch> batch = scenarios_ ? scenarios_->next_batch() : std::nullopt) {
        return batch;
    }
    if (outages_.midterm && !problem_) {
        problem_.emplace(outages_.midterm->data,
                         scenarios_ ? scenarios_->expected_rises() : outages_.midterm->given_costs);
    }
    return std::nullopt;
}

TaskBatch OutagePlanner::solve_midterm_stage() {
    return batch_of(
        "midterm plans", 1,
        [this](std::int64_t) { return solve_midterm(*problem_, outages_.midterm->limits); },
        [this](std::int64_t, MidtermSolution solution) {
            if (rounds_++ == 0 && followed_) {
                solution.plan = *followed_;
                solution.cost = costs_of(*problem_, solution.plan).total();
                solution.bound = without_rounding(solution.bound, solution.cost);
            }
            if (solution.plan.empty()) {
                throw InputError(
                    fmt::format("{} keeps the expected repairs and the tasks within each block's labour; "
                                "expected more outages.labour_hours",
                                std::isinf(solution.bound) ? "no plan" : "no plan was found that"));
            }
            solution_ = std::move(solution);
        });
}

// A task on one of two feeders has no window in any block, and would otherwise take a round for each.
TaskBatch OutagePlanner::look_at_other_blocks() {
    std::vector<std::pair<Suspect, int>> looks;
    for (const Suspect& suspect : suspects_) {
        for (int block = 0; block < problem_->block_count(); ++block) {
            if (problem_->allows(suspect.task, block)) {
                looks.emplace_back(suspect, block);
            }
        }
    }
    cleared_.merge(suspects_);
    return batch_of(
        "blocks checked", looks.size(),
        [this, looks](std::int64_t task) {
            const auto [suspect, block] = looks[task];
            const std::optional<Breach> breach = short_term_->steps(block).stopped_by(
                short_term_->task_in(block, suspect.task), suspect.contingency);
            return breach ? std::vector{*breach} : std::vector<Breach>();
        },
        [this, looks](std::int64_t task, const std::vector<Breach>& breaches) {
            if (const auto [suspect, block] = looks[task];
                !breaches.empty() && problem_->allows(suspect.task, block)) {
                refuse(suspect.task, block, {0, Refusal::Kind::alone, breaches.front()});
            }
        });
}

std::vector<BlockRequest> OutagePlanner::requests() const {
    std::map<int, std::vector<int>> by_block;
    for (int task = 0; solution_ && task < problem_->mode_count(); ++task) {
        for (const int block : solution_->plan[task]) {
            by_block[block].push_back(task);
        }
    }
    for (int task = 0; const GivenTask& given : outages_.given) {
        for (int block = given.block; block < given.block + given.blocks && !left_out_.contains(task);
             ++block) {
            by_block[block].push_back(task);
        }
        ++task;
    }
    return {by_block.begin(), by_block.end()};
}

void OutagePlanner::refuse(int task, int block, const Refusal& refusal) {
    if (problem_) {
        problem_->forbid(task, block);
        solution_.reset();
    } else if (!left_out_.insert(task).second) {
        return;
    }
    refused_.push_back({outages_.task(task).name, block, refusal.kind, refusal.breach});
}

bool OutagePlanner::take_refusals(const std::vector<BlockRequest>& requests) {
    bool any = false;
    for (const BlockRequest& request : requests) {
        for (const Refusal& refusal : short_term_->refusals(request)) {
            const Suspect suspect{request.second[refusal.task], refusal.breach.contingency};
            refuse(suspect.task, request.first, refusal);
            if (problem_ && refusal.kind == Refusal::Kind::alone && !cleared_.contains(suspect)) {
                suspects_.insert(suspect);
            }
            any = true;
        }
    }
    return any;
}

std::optional<TaskBatch> OutagePlanner::next_batch() {
    if (std::optional<TaskBatch> batch = next_costs()) {
        return batch;
    }
    while (true) {
        if (problem_ && !solution_) {
            return suspects_.empty() ? solve_midterm_stage() : look_at_other_blocks();
        }
        const std::vector<BlockRequest> wanted =
            outages_.has_short_term ? requests() : std::vector<BlockRequest>();
        if (wanted.empty()) {
            return std::nullopt;
        }
        if (std::optional<TaskBatch> batch = short_term_->next_proposals(wanted)) {
            return batch;
        }
        if (!take_refusals(wanted)) {
            return short_term_->next_plans(wanted);
        }
    }
}

BlockRequest OutagePlanner::only_request() const {
    const std::vector<BlockRequest> wanted = requests();
    if (wanted.size() != 1) {
        throw InputError(fmt::format("each block has a program of its own, and {} have tasks with a secure "
                                     "window; expected outages.tasks in one block",
                                     wanted.size()));
    }
    return wanted.front();
}

std::optional<TaskBatch> OutagePlanner::next_batch_for_program() {
    if (outages_.midterm) {
        return next_costs();
    }
    while (true) {
        if (std::optional<TaskBatch> batch = short_term_->next_proposals({only_request()});
            batch || !take_refusals({only_request()})) {
            return batch;
        }
    }
}

LabelledProgram OutagePlanner::program() const {
    return problem_ ? FlowModel(*problem_, every_arc(*problem_)).labelled()
                    : short_term_->program(only_request());
}

void OutagePlanner::follow(const TextFile& solution) {
    if (problem_) {
        const FlowModel model(*problem_, every_arc(*problem_));
        followed_ = model.read_plan(read_solution_file(solution, model.labelled()).value);
    } else {
        short_term_->follow(only_request(), solution);
    }
}

MidtermOutcome OutagePlanner::midterm_outcome() const {
    const auto compared = [&](std::string name, const MidtermPlan& plan) {
        return ComparedPlan{std::move(name), plan, costs_of(*problem_, plan), is_feasible(*problem_, plan)};
    };
    return {*problem_,
            *solution_,
            rounds_,
            {compared("optimised", solution_->plan),
             compared("no maintenance", MidtermPlan(problem_->mode_count())),
             compared("fixed intervals", fixed_interval_plan(*problem_))},
            scenarios_ ? scenarios_->rises() : std::vector<double>()};
}

OutagePlan OutagePlanner::plan() const {
    OutagePlan found{{}, {}, refused_, {}, model_ ? model_->contingencies() : std::vector<Contingency>()};
    if (problem_) {
        found.midterm = midterm_outcome();
    }
    for (const BlockRequest& request : requests()) {
        const int block = request.first;
        if (outages_.has_short_term) {
            found.blocks[block] = short_term_->plan(request);
        }
        for (int place = 0; const int task : request.second) {
            GivenTask own = outages_.task(task);
            PlannedTask& added = found.tasks.emplace_back(
                PlannedTask{std::move(own.name), std::move(own.branches), block, own.hours, {}});
            if (outages_.has_short_term) {
                added.first_hour = outages_.hours_of(block).first + found.blocks[block].placement[place++];
            }
        }
    }
    std::ranges::stable_sort(found.tasks, {},
                             [](const PlannedTask& task) { return std::pair(task.block, task.first_hour); });
    return found;
}

} // namespace gridrisk::outages
