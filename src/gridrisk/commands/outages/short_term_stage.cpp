#include "gridrisk/commands/outages/short_term_stage.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/engine/solution_file.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk::outages {
namespace {

template <class Lacks>
std::vector<BlockRequest> those_that(const std::vector<BlockRequest>& requests, Lacks lacks) {
    std::vector<BlockRequest> found;
    std::ranges::copy_if(requests, std::back_inserter(found), lacks);
    return found;
}

LabelledProgram labelled(BlockProgram& program, const BlockSteps& steps, std::span<const BlockTask> tasks) {
    LabelledProgram found{"short_term", program.build()};
    for (int task = 0; task < std::ssize(tasks); ++task) {
        for (int place = 0; const int column : program.start_columns(task)) {
            found.column_labels[column] =
                fmt::format("start_{}_{}", task + 1, steps.hours.first + tasks[task].starts[place++] + 1);
        }
    }
    for (int unit = 0; unit < steps.model.system().network.generators.count(); ++unit) {
        for (int hour = 0; hour < steps.hours.count; ++hour) {
            for (const LinearSum::Term& term : program.formulation().unit(unit).on(hour).terms) {
                found.column_labels[term.column] =
                    fmt::format("on_{}_{}", unit + 1, steps.hours.first + hour + 1);
            }
        }
    }
    return found;
}

} // namespace

BlockTask ShortTermStage::task_in(int block, int task) const {
    const GivenTask own = outages_.task(task);
    return {own.branches, own.hours,
            outages_.working_time.starts(model_.system().profiles, outages_.hours_of(block), own.hours)};
}

std::optional<TaskBatch> ShortTermStage::next_baselines(const std::vector<BlockRequest>& requests) {
    const auto open =
        those_that(requests, [&](const BlockRequest& each) { return !baselines_.contains(each.first); });
    if (open.empty()) {
        return std::nullopt;
    }
    return batch_of(
        "blocks secured", open.size(),
        [this, open](std::int64_t task) { return steps(open[task].first).commit_baseline(); },
        [this, open](std::int64_t task, Baseline baseline) {
            baselines_[open[task].first] = std::move(baseline);
        });
}

void ShortTermStage::take_proposal(const BlockRequest& request, Proposal proposal) {
    BlockRequest rest = request;
    for (const Refusal& refusal : proposal.refusals) {
        std::erase(rest.second, request.second[refusal.task]);
    }
    solved_.try_emplace(rest, Solved{{{}, proposal.tasks, proposal.candidates}});
    solved_.try_emplace(request, Solved{std::move(proposal)});
}

std::optional<TaskBatch> ShortTermStage::next_proposals(const std::vector<BlockRequest>& requests) {
    const auto open = those_that(requests, [&](const BlockRequest& each) { return !solved_.contains(each); });
    if (std::optional<TaskBatch> batch = next_baselines(open); batch || open.empty()) {
        return batch;
    }
    return batch_of(
        "blocks searched for windows", open.size(),
        [this, open](std::int64_t task) {
            const int block = open[task].first;
            return steps(block).propose(baselines_.at(block), column(open[task].second, [&](int each) {
                                            return task_in(block, each);
                                        }));
        },
        [this, open](std::int64_t task, Proposal proposal) {
            take_proposal(open[task], std::move(proposal));
        });
}

std::optional<TaskBatch> ShortTermStage::next_trials(const std::vector<BlockRequest>& requests) {
    std::vector<std::pair<int, Solved*>> owners;
    std::vector<Placement> placements;
    for (const BlockRequest& request : requests) {
        if (Solved& solved = solved_.at(request); solved.trials.empty()) {
            owners.insert(owners.end(), solved.proposal.candidates.size(), {request.first, &solved});
            placements.insert(placements.end(), solved.proposal.candidates.begin(),
                              solved.proposal.candidates.end());
        }
    }
    if (owners.empty()) {
        return std::nullopt;
    }
    return batch_of(
        "candidates committed", owners.size(),
        [this, owners, placements](std::int64_t task) {
            const auto [block, solved] = owners[task];
            return steps(block).commit_candidate(baselines_.at(block), solved->proposal.tasks,
                                                 placements[task]);
        },
        [owners](std::int64_t task, Trial trial) {
            owners[task].second->trials.push_back(std::move(trial));
        });
}

std::optional<TaskBatch> ShortTermStage::next_plans(const std::vector<BlockRequest>& requests) {
    const auto open = those_that(requests, [&](const BlockRequest& each) { return !solved_.at(each).plan; });
    if (std::optional<TaskBatch> batch = next_trials(open); batch || open.empty()) {
        return batch;
    }
    return batch_of(
        "blocks planned", open.size(),
        [this, open](std::int64_t task) {
            const Solved& solved = solved_.at(open[task]);
            return steps(open[task].first)
                .finish(baselines_.at(open[task].first), solved.proposal.tasks, solved.trials);
        },
        [this, open](std::int64_t task, BlockPlan plan) { solved_.at(open[task]).plan = std::move(plan); });
}

const std::vector<Refusal>& ShortTermStage::refusals(const BlockRequest& request) const {
    const Solved& solved = solved_.at(request);
    return solved.plan ? solved.plan->refusals : solved.proposal.refusals;
}

LabelledProgram ShortTermStage::program(const BlockRequest& request) const {
    const Baseline& baseline = baselines_.at(request.first);
    const std::vector<BlockTask>& tasks = solved_.at(request).proposal.tasks;
    SecureBlock block(model_, outages_.hours_of(request.first), baseline.lessons);
    BlockProgram program(block, tasks, baseline.on);
    return labelled(program, steps(request.first), tasks);
}

// The program has only the rows that were known, so units are started where its solution is not secure.
void ShortTermStage::follow(const BlockRequest& request, const TextFile& solution) {
    const Baseline& baseline = baselines_.at(request.first);
    Solved& solved = solved_.at(request);
    const std::vector<BlockTask>& tasks = solved.proposal.tasks;
    SecureBlock block(model_, outages_.hours_of(request.first), baseline.lessons);
    BlockProgram program(block, tasks, baseline.on);
    const std::vector<double> values =
        read_solution_file(solution, labelled(program, steps(request.first), tasks)).value;
    const Placement placement = program.read_placement(values);
    take_out(block, tasks, placement);
    SecureSchedule found = dispatch_securely(block, program.formulation().read_commitment(values));
    if (!found.breaches.empty()) {
        found = search_securely(block, found.on());
    }
    solved.trials = {{placement, found.on(), found.cost(), found.breaches}};
}

} // namespace gridrisk::outages
