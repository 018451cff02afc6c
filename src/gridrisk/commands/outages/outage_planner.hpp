#pragma once

#include "gridrisk/commands/outages/outage_plan.hpp"
#include "gridrisk/commands/outages/scenario_stage.hpp"
#include "gridrisk/commands/outages/short_term_stage.hpp"

#include <set>

namespace gridrisk::outages {

/// Both stages, as one batch of tasks after another. When a task has no secure window, its block is forbidden
/// and the midterm stage is solved again; a given task is left out instead. It exists on every rank.
class OutagePlanner {
public:
    /// It needs the main thread. Both must outlive it. Throws `InputError`.
    OutagePlanner(const Study& study, const OutageStudy& outages);

    /// Collective. Nothing at the end. Throws `InputError` if no plan keeps the limits.
    std::optional<TaskBatch> next_batch();
    OutagePlan plan() const;

    // The integer program is that of the midterm stage, or else that of the one block with given tasks.
    /// Like `next_batch`, but it ends once the program can be built.
    std::optional<TaskBatch> next_batch_for_program();
    LabelledProgram program() const;
    /// Goes on from another solver's solution of it. Throws `InputError`.
    void follow(const TextFile& solution);

private:
    /// A task that one contingency has stopped in one block, and may stop in others.
    struct Suspect {
        int task = 0;
        int contingency = 0;

        auto operator<=>(const Suspect&) const = default;
    };

    std::optional<TaskBatch> next_costs();
    TaskBatch solve_midterm_stage();
    TaskBatch look_at_other_blocks();
    std::vector<BlockRequest> requests() const;
    BlockRequest only_request() const;
    /// Returns whether there were any.
    bool take_refusals(const std::vector<BlockRequest>& requests);
    void refuse(int task, int block, const Refusal& refusal);
    MidtermOutcome midterm_outcome() const;

    const OutageStudy& outages_;
    std::optional<PlanningModel> model_;
    std::optional<ScenarioStage> scenarios_;
    std::optional<ShortTermStage> short_term_;

    std::optional<MidtermProblem> problem_;
    std::optional<MidtermSolution> solution_;
    std::optional<MidtermPlan> followed_; ///< For the first round.
    int rounds_ = 0;

    std::vector<RefusedTask> refused_;
    std::set<int> left_out_; ///< Of the given tasks.
    std::set<Suspect> suspects_;
    std::set<Suspect> cleared_; ///< That have been looked at in every block.
};

} // namespace gridrisk::outages
