#pragma once

// Which tasks to do, and when (Jiang, McCalley and Van Voorhis, 2006, equations 2 to 8). With x(j, s) = 1 if
// task j starts in period s, and a(j, t) the sum of the x(j, s) for which it is under way in t:
//
//     maximise   sum of risk_reduction(j, s) x(j, s)                                  (2)
//     each asset has at most one task                                                 (3)
//     a(j, t) = 0 where the task is barred                                            (4)
//     sum of labour(j) a(j, t) <= the crew's hours,   for each category and period    (5)
//     sum of cost(j) x(j, s)   <= the budget,         for each category               (6)
//     sum of outage_risk(j, t) a(j, t) <= the cap,    for each period                 (7)
//
// Problem 2 has no limit in (5) or (6). Forced tasks and exclusions are additions to the paper.

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace gridrisk {

/// Why a task may not be under way in a period.
enum class Bar : std::uint8_t { none, insecure, blocked, outside_window, past };

enum class TaskState : std::uint8_t {
    open,
    forced,
    under_way, ///< What is left of a task that has begun: forced, with one start, and no cost or gain.
    done,
};

struct CandidateTask {
    std::string name;
    int asset = 0;
    int category = 0;
    int duration = 1;        ///< In periods.
    double labour_hours = 0; ///< In each of them.
    double cost = 0;
    TaskState state = TaskState::open;
    std::string outage = {}; ///< The elements that it takes out, if any are known.

    std::vector<double> risk_reduction = {}; ///< By period of start.
    std::vector<double> outage_risk = {};    ///< By period; 0 or more.
    std::vector<Bar> bar = {};               ///< By period.
    /// For how long its elements are really out, if that is known. The selection takes them out throughout.
    int outage_hours = 0;

    bool is_required() const { return state == TaskState::forced || state == TaskState::under_way; }
    /// The first bar that it would meet.
    Bar bar_on(int start) const {
        for (int period = start; period < start + duration; ++period) {
            if (bar[period] != Bar::none) {
                return bar[period];
            }
        }
        return Bar::none;
    }
};

struct TaskCategory {
    static constexpr double unlimited = std::numeric_limits<double>::infinity();

    std::string name;
    double budget = unlimited;             ///< What is left of it.
    std::vector<double> labour_hours = {}; ///< By period.
};

/// In each of these periods, at most `most` of these tasks are under way.
struct Exclusion {
    std::vector<int> tasks;
    int most = 1;
    std::vector<int> periods;
};

/// Periods count from 0.
struct SelectionProblem {
    int periods = 0;
    std::vector<std::string> assets;
    std::vector<TaskCategory> categories;
    std::vector<CandidateTask> tasks;
    std::vector<double> max_outage_risk; ///< By period.
    std::vector<Exclusion> exclusions;

    int task_count() const { return static_cast<int>(tasks.size()); }
    int category_count() const { return static_cast<int>(categories.size()); }
};

constexpr int not_chosen = -1;

/// Each task's first period, or `not_chosen`.
using TaskStarts = std::vector<int>;

} // namespace gridrisk
