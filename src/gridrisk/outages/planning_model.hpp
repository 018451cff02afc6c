#pragma once

#include "gridrisk/commitment/system_problem.hpp"
#include "gridrisk/outages/switched_network.hpp"

namespace gridrisk::outages {

/// A system as both stages see it. Once it is made, threads may use it at the same time.
class PlanningModel {
public:
    /// Of the contingencies it keeps those of one element. Throws `InputError`.
    PlanningModel(const PowerSystem& system, CommitmentSetup setup,
                  std::span<const Contingency> contingencies);
    PlanningModel(const PlanningModel&) = delete;
    PlanningModel& operator=(const PlanningModel&) = delete;

    /// Its units are always committed by a schedule. Those of a study that commits nothing must run.
    const PowerSystem& system() const { return system_; }
    const CommitmentSetup& setup() const { return setup_; }
    const std::vector<Contingency>& contingencies() const { return contingencies_; }
    int contingency_count() const { return static_cast<int>(contingencies_.size()); }
    const SwitchedNetwork& intact() const { return intact_; }

    /// With each unit's ramp range after a contingency, and no feasibility cuts.
    CommitmentProblem problem(HourRange hours) const;

private:
    PowerSystem system_;
    CommitmentSetup setup_;
    std::vector<Contingency> contingencies_;
    std::vector<UnitData> unit_data_; ///< As the study gave it, by generator.
    SwitchedNetwork intact_;
    SystemProblems problems_;
};

bool has_choice(const CommitmentProblem& problem);

} // namespace gridrisk::outages
