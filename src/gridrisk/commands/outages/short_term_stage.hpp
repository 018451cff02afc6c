#pragma once

#include "gridrisk/commands/outages/outage_study.hpp"
#include "gridrisk/commands/outages/task_batch.hpp"
#include "gridrisk/io/text_file.hpp"
#include "gridrisk/numeric/mps.hpp"
#include "gridrisk/outages/short_term/block_steps.hpp"

namespace gridrisk::outages {

/// A block and its tasks: modes of the midterm stage or given tasks, by their rising numbers.
using BlockRequest = std::pair<int, std::vector<int>>;

/// Runs the steps of many blocks side by side. It remembers what it has solved, so that a changed midterm
/// plan costs only the blocks that changed.
class ShortTermStage {
public:
    /// Both must outlive it.
    ShortTermStage(const OutageStudy& outages, const PlanningModel& model)
        : outages_(outages), model_(model) {}

    /// Nothing once each request has its candidates or its refusals.
    std::optional<TaskBatch> next_proposals(const std::vector<BlockRequest>& requests);
    /// For requests whose proposals have no refusal. Nothing once each has its plan or a refusal.
    std::optional<TaskBatch> next_plans(const std::vector<BlockRequest>& requests);

    /// So far. Each counts its task within the request.
    const std::vector<Refusal>& refusals(const BlockRequest& request) const;
    const BlockPlan& plan(const BlockRequest& request) const { return *solved_.at(request).plan; }

    BlockSteps steps(int block) const { return {model_, outages_.hours_of(block), outages_.effort}; }
    BlockTask task_in(int block, int task) const;

    // For a request with candidates.
    LabelledProgram program(const BlockRequest& request) const;
    /// Another solver's solution of that program becomes the only candidate. Throws `InputError`.
    void follow(const BlockRequest& request, const TextFile& solution);

private:
    struct Solved {
        Proposal proposal;
        std::vector<Trial> trials = {};
        std::optional<BlockPlan> plan = {};
    };

    std::optional<TaskBatch> next_baselines(const std::vector<BlockRequest>& requests);
    std::optional<TaskBatch> next_trials(const std::vector<BlockRequest>& requests);
    void take_proposal(const BlockRequest& request, Proposal proposal);

    const OutageStudy& outages_;
    const PlanningModel& model_;
    std::map<int, Baseline> baselines_; ///< By block.
    std::map<BlockRequest, Solved> solved_;
};

} // namespace gridrisk::outages
