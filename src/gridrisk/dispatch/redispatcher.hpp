#pragma once

#include "gridrisk/dispatch/group_trial.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"

namespace gridrisk {

struct RedispatchResult {
    DispatchStatus status = DispatchStatus::optimal;
    /// Of the binding rows, the one with the largest product of shadow price and overload before redispatch;
    /// if none was overloaded, the one with the highest shadow price; if none has a price, -1.
    int driving_line = -1;
    double cost = 0;
    double load_lost_mw = 0;
};

struct GroupResults {
    LaneSet solved = 0; ///< The hours that have a result in `lanes`.
    LaneSet open = 0;   ///< Those that need the simplex. All others cost no more than they do intact.
    std::array<RedispatchResult, group_size> lanes;
};

/// Takes one contingency at a time through a list of hours, best ordered so that neighbours are alike.
class Redispatcher {
public:
    /// `hours` must outlive this.
    Redispatcher(const DispatchModel& model, std::span<const StartingHour> hours);

    /// `contingency` must stay as it is until the next call.
    void set_contingency(const ContingencyModel& contingency);

    int groups() const { return groups_.count(); }
    /// Screens a group of hours, and solves those in which the intact basis is still optimal.
    const GroupResults& solve_without_pivots(int group);
    /// Solves the hours that were left open. Groups are best taken in order.
    const GroupResults& solve_open(int group, LaneSet open);
    /// Solves one hour by the simplex, which then holds the solution.
    RedispatchResult solve(int hour);
    const DualSimplex& simplex() const { return simplex_; }
    const OpenedLines& opened() const { return opened_; }

private:
    LaneSet enter_trial(int group, LaneSet settled);
    bool last_basis_is_nearer(int hour);
    LaneSet try_last_basis(int group, LaneSet lanes);
    DispatchStatus start(int hour);
    RedispatchResult finish(int hour, DispatchStatus status);
    RedispatchResult result_in(int hour, int driving_line, double added_cost,
                               double added_load_lost_mw) const;
    DispatchStatus optimise_on_watched();
    DispatchStatus meet_all_limits(int hour, DispatchStatus status);
    int driving_line(int hour);

    const DispatchModel& model_;
    std::span<const StartingHour> hours_;
    /// By hour, and close together because every cell reads them.
    std::vector<double> start_cost_;
    std::vector<double> start_load_lost_mw_;
    HourSimilarity similarity_;
    HourGroups groups_;
    DualSimplex simplex_;
    OpenedLines opened_;
    GroupTrial trial_;
    GroupResults results_;

    bool solvable_ = false;

    std::vector<int> recent_overloads_; ///< Those that the screen last caught, the latest first.
    int last_solved_ = 0;               ///< The hour of the simplex's basis.
    int gap_ = 0; ///< How many nonbasic offers that basis moved from the intact dispatch.
};

} // namespace gridrisk
