#pragma once

#include "gridrisk/maintenance/outage_assessor.hpp"
#include "gridrisk/maintenance/selection.hpp"

namespace gridrisk {

/// The outages that tasks need.
struct TaskOutages {
    std::vector<Outage> distinct;
    std::vector<int> of_task; ///< A place in `distinct`, or `not_chosen`.
};

/// Outages that together break the cap or are insecure, and that do not without any one of them.
struct Offence {
    int round = 0; ///< From 1.
    int period = 0;
    std::vector<int> tasks;
    OutageEffect effect;
};

struct PlanCheck {
    std::vector<OutageEffect> periods; ///< Of the last plan's outages together, over all hours.
    std::vector<Offence> offences;     ///< Of every round.
    int rounds = 0;

    bool passed() const { return offences.empty() || offences.back().round < rounds; }
};

/// Gives a task the added risk of its outage in a period, and bars it there if that is insecure.
void enter_effect(const OutageEffect& effect, int period, CandidateTask& task);

/// Runs the hourly engine with the plan's outages in place. Offences are forbidden in `problem`, and
/// `selection` is made again, until it passes. With no setup the plan is only checked.
PlanCheck check_plan(SelectionProblem& problem, Selection& selection, const TaskOutages& outages,
                     const OutageAssessor& assessor, const SelectionSetup* setup, const FanOut& fan_out);

} // namespace gridrisk
