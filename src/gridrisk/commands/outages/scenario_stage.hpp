#pragma once

#include "gridrisk/commands/outages/outage_study.hpp"
#include "gridrisk/commands/outages/task_batch.hpp"
#include "gridrisk/outages/midterm/scenario_cost.hpp"
#include "gridrisk/risk/risk_engine.hpp"

namespace gridrisk::outages {

/// Commits each block intact, and then costs each scenario in each block.
class ScenarioStage {
public:
    /// All must outlive it.
    ScenarioStage(const Study& study, const OutageStudy& outages, const PlanningModel& model);

    /// Collective. Nothing once every cost is known.
    std::optional<TaskBatch> next_batch();

    /// By block, then outage.
    const std::vector<double>& rises() const { return rises_; }
    /// G, by asset and block.
    std::vector<std::vector<double>> expected_rises() const;

private:
    TaskBatch commit_blocks();
    TaskBatch cost_scenarios();
    void start_engine();
    double hourly_cost(int block, const Outage& outage) const;

    const Study& study_;
    const OutageStudy& outages_;
    const PlanningModel& model_;
    const FailureScenarios& scenarios_;
    int blocks_;
    std::vector<IntactBlock> intact_;
    std::vector<double> rises_;

    PowerSystem committed_; ///< For the engine.
    std::unique_ptr<RiskEngine> engine_;
};

} // namespace gridrisk::outages
