#pragma once

#include "gridrisk/commands/outages/outages_input.hpp"
#include "gridrisk/outages/midterm/midterm_solver.hpp"
#include "gridrisk/outages/short_term/block_steps.hpp"
#include "gridrisk/result/output.hpp"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace gridrisk::outages {

/// A task in one block.
struct PlannedTask {
    std::string name;
    Branches branches;
    int block = 0;
    int hours = 0;
    int first_hour = 0; ///< Of the study, if there is a short-term stage.
};

struct RefusedTask {
    std::string name;
    int block = 0;
    Refusal::Kind kind = Refusal::Kind::alone;
    SecurityViolation violation;
};

/// A plan of the midterm stage, or one to compare it with.
struct ComparedPlan : MidtermCosts {
    std::string name;
    int tasks = 0;
    bool is_feasible = true;
};

struct MidtermOutcome {
    MidtermProblem problem;
    std::vector<double> scenario_rise; ///< By block, then outage.
    MidtermSolution solution = {};
    int rounds = 0;
    std::vector<ComparedPlan> plans = {}; ///< The chosen one, no maintenance, and fixed intervals.
};

/// Consecutive hours in which a contingency is exempt.
struct ExemptRun {
    HourRange hours; ///< Of the study.
    SecurityViolation worst;
};

/// What both stages found.
struct OutagePlan {
    const Study& study;
    const OutageStudy& input;
    std::optional<MidtermOutcome> midterm = {};
    std::vector<PlannedTask> tasks = {};         ///< In order of time.
    std::vector<RefusedTask> refused = {};       ///< In the order in which they were found.
    std::map<int, BlockPlan> blocks = {};        ///< That have tasks.
    std::vector<ExemptRun> exempt = {};          ///< By contingency, then time.
    std::vector<Contingency> contingencies = {}; ///< That the violations count.
    int insecure_hours = 0;

    // A result has the elements' names alone, and the terminal their labels too.

    /// Empty for the intact network.
    std::string contingency_name(const SecurityViolation& violation, bool with_labels = false) const;
    /// `branch:N`, an interface's name, or empty if no limit is to blame.
    std::string limit_name(const SecurityViolation& violation, bool with_labels = false) const;
    /// A clause, such as `after the loss of branch:3, the limit of branch:5 needs 12.0 MW of relief`.
    std::string describe(const SecurityViolation& violation, bool with_labels = false) const;
    std::string describe(const RefusedTask& task, bool with_labels = false) const;
};

/// Without a file, only the figures that a sweep keeps.
Output outages_output(const OutagePlan& plan, bool has_file);
std::string outages_summary(const OutagePlan& plan);
std::vector<const TableSchema*> outages_tables();

} // namespace gridrisk::outages
