#pragma once

#include "gridrisk/commands/outages/outage_study.hpp"
#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/outages/midterm/midterm_solver.hpp"
#include "gridrisk/outages/short_term/block_steps.hpp"

namespace gridrisk::outages {

/// A task in one block.
struct PlannedTask {
    std::string name;
    Branches branches;
    int block = 0;
    int hours = 0;
    std::optional<int> first_hour; ///< Of the study. None without a short-term stage.
};

struct RefusedTask {
    std::string name;
    int block = 0;
    Refusal::Kind kind = Refusal::Kind::alone;
    Breach breach;
};

/// A plan of the midterm stage beside its rivals.
struct ComparedPlan {
    std::string name;
    MidtermPlan plan;
    MidtermCosts costs;
    bool is_feasible = true;

    int task_count() const;
};

struct MidtermOutcome {
    MidtermProblem problem;
    MidtermSolution solution;
    int rounds = 0;
    std::vector<ComparedPlan> plans;   ///< The chosen one, no maintenance, and fixed intervals.
    std::vector<double> scenario_rise; ///< By block, then outage.
};

/// What both stages found.
struct OutagePlan {
    std::optional<MidtermOutcome> midterm;
    std::vector<PlannedTask> tasks;         ///< In order of time.
    std::vector<RefusedTask> refused;       ///< In the order in which they were found.
    std::map<int, BlockPlan> blocks;        ///< That have tasks.
    std::vector<Contingency> contingencies; ///< That the breaches count.

    int insecure_hours() const;
};

/// Consecutive hours in which a contingency is exempt.
struct ExemptRun {
    HourRange hours; ///< Of the study.
    Breach worst;
};

/// By contingency, then time.
std::vector<ExemptRun> exempt_runs(const OutageStudy& outages, const OutagePlan& plan);

/// As `--json` names them.
std::vector<Outcome> figures_of(const OutageStudy& outages, const OutagePlan& plan);

/// Empty for the intact network.
std::string contingency_name(const OutagePlan& plan, const Breach& breach);
/// `branch:N`, an interface's name, or empty if no limit is to blame.
std::string limit_name(const Network& network, const Breach& breach);
/// A clause, such as `after the loss of branch:3, the limit of branch:5 leaves 12.0 MW unserved`.
std::string describe(const Network& network, const OutagePlan& plan, const Breach& breach);
std::string describe(const Network& network, const OutagePlan& plan, const RefusedTask& refused);

} // namespace gridrisk::outages
