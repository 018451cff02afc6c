#pragma once

// The short-term stage as one integer program (Abiri-Jahromi et al., 2013, equations 17 to 37). A binary for
// each start of each task gives W(task, hour), so the hours are consecutive by construction (34, 35). In
// place of a big-M on the angle across an open branch (36), each row of a network, limit or cut, holds when
// exactly that network's tasks are under way:
//
//     excess <= most excess x (sum of 1 - W over its tasks + sum of W over the others)
//
// The most excess follows from the bounds of the row's columns, so it is valid. Rows join as they are broken.

#include "gridrisk/outages/short_term/placer.hpp"
#include "gridrisk/outages/short_term/secure_search.hpp"

#include <set>

namespace gridrisk::outages {

struct PlacedSchedule {
    Placement placement;
    SecureSchedule schedule;
};

/// Sets what is out in every hour.
void take_out(SecureBlock& block, std::span<const BlockTask> tasks, const Placement& placement);

class BlockProgram {
public:
    /// It starts with the rows that this commitment needs. The block and the tasks must outlive it.
    BlockProgram(SecureBlock& block, std::span<const BlockTask> tasks, const std::vector<OnOff>& on);

    /// With the rows that are known so far.
    MixedIntegerProgram& build();
    // Of the program that was built last.
    /// The column of each start of a task.
    const std::vector<int>& start_columns(int task) const { return start_columns_[task]; }
    const Formulation& formulation() const { return *model_; }
    Placement read_placement(std::span<const double> values) const;

    /// Branch and cut from a secure schedule, which it can only improve. Returns the higher bound.
    double improve(PlacedSchedule& best, double bound, const SearchLimits& limits);

private:
    /// An hour, and whether each task is under way.
    using Case = std::pair<int, std::vector<bool>>;

    Case case_of(const Placement& placement, int hour) const;
    Branches out_in(const Case& which) const;
    /// Returns whether it is new.
    bool meet(const Case& which);
    void add_starts();
    void add_rows(const Case& which, const std::set<int>& rows);
    bool add_broken_rows(const Placement& placement, const Schedule& schedule);

    SecureBlock& block_;
    std::span<const BlockTask> tasks_;
    Placer placer_;
    CommitmentProblem plain_; ///< With no network.
    std::map<Case, std::set<int>> rows_;

    std::optional<Formulation> model_;
    std::vector<std::vector<int>> start_columns_;
    std::vector<std::vector<LinearSum>> under_way_; ///< W.
};

} // namespace gridrisk::outages
