#pragma once

// The short-term stage of one block, in four steps. Each is a pure function, so that blocks, and the
// candidate placements of a block, can be tasks of the farm.

#include "gridrisk/outages/short_term/block_program.hpp"

namespace gridrisk::outages {

/// A block with no maintenance.
struct Baseline {
    BlockLessons lessons;
    std::vector<OnOff> on;
    double cost = 0;
    PricedBound priced;

    static auto members(auto& self) { return std::tie(self.lessons, self.on, self.cost, self.priced); }
};

struct Proposal {
    std::vector<Refusal> refusals; ///< The rest is for the other tasks, in their order.
    std::vector<BlockTask> tasks;  ///< With their secure starts alone.
    std::vector<Placement> candidates;

    static auto members(auto& self) { return std::tie(self.refusals, self.tasks, self.candidates); }
};

struct Trial {
    Placement placement;
    std::vector<OnOff> on;
    double cost = 0;
    std::vector<SecurityViolation> violations;

    static auto members(auto& self) { return std::tie(self.placement, self.on, self.cost, self.violations); }
};

struct BlockPlan {
    std::vector<Refusal> refusals; ///< If there is one, there is no plan.
    Placement placement;
    double cost = 0;
    double bound = 0; ///< No secure placement, commitment and dispatch costs less.
    double cost_without_outages = 0;

    std::vector<OnOff> on; ///< By unit.
    // By hour.
    std::vector<std::vector<double>> output_mw; ///< What the grid gets from each unit.
    std::vector<std::vector<double>> price;     ///< By bus.
    std::vector<HourAccount> accounts;
    std::vector<double> switching_cost;

    std::vector<SecurityViolation> violations; ///< The worst of each hour that failed the last check.
    std::vector<SecurityViolation> exempt;

    double load_lost_mwh() const;

    static auto members(auto& self) {
        return std::tie(self.refusals, self.placement, self.cost, self.bound, self.cost_without_outages,
                        self.on, self.output_mw, self.price, self.accounts, self.switching_cost,
                        self.violations, self.exempt);
    }
};

struct BlockSteps {
    const PlanningModel& model;
    HourRange hours;
    BlockEffort effort;

    Baseline commit_baseline() const;
    Proposal propose(const Baseline& baseline, std::vector<BlockTask> tasks) const;
    Trial commit_candidate(const Baseline& baseline, std::span<const BlockTask> tasks,
                           const Placement& placement) const;
    /// Improves the best trial, bounds it and prices it.
    BlockPlan finish(const Baseline& baseline, std::vector<BlockTask> tasks,
                     std::span<const Trial> trials) const;

    /// A quick look at a task that this contingency has stopped elsewhere. It gives the violation if it
    /// blocks every start here too.
    std::optional<SecurityViolation> stopped_by(const BlockTask& task, int contingency) const;
};

} // namespace gridrisk::outages
