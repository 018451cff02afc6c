#pragma once

// Improves a commitment one unit at a time. A unit is scheduled against what each hour's dispatch would cost
// with the unit at each level. The hour's prices give a lower bound on that cost without a solve, so only the
// hours that a plan changes are solved, and the unit is scheduled again until its plan depends on solved
// hours alone.
//
// That cannot swap one unit for another. So a move first forces one unit on or off for some hours, lets the
// others respond, and is undone unless the total cost falls.

#include "gridrisk/commitment/hour_model.hpp"
#include "gridrisk/commitment/unit_planner.hpp"
#include "gridrisk/core/index.hpp"

namespace gridrisk {

class LocalSearch {
public:
    /// `on` obeys the fixed statuses and minimum times. The problem and the offers must outlive the search.
    LocalSearch(const CommitmentProblem& problem, const std::vector<UnitOffers>& offers,
                const std::vector<OnOff>& on);

    /// Without the ramps that the levels leave out.
    double cost() const;
    const std::vector<OnOff>& on() const { return on_; }

    /// Until no unit alone can lower the cost.
    void descend();
    /// Returns whether the move was kept.
    bool try_move(int unit, HourRange hours, UnitStatus status);

private:
    static constexpr int nobody = -1;

    /// What a unit knows about how each hour's cost would change with its level.
    struct Estimates {
        std::vector<LevelCosts> change;
        std::vector<std::uint8_t> solved; ///< A bit for each level. The others have a lower bound.
        std::vector<int> version;         ///< Of the hour when they were made.
    };
    struct Proposal {
        OnOff on;
        double gain = 0;
        bool solved = false; ///< If not, the gain is an upper bound.
    };
    /// An hour as it was before the change under way.
    struct SavedHour {
        HourModel model;
        int version = 0;
        double priced_change = 0; ///< Of the levels since, at its prices.
    };

    Estimates& estimates(int unit, int hour) { return saved_hours_[hour] ? changed_[unit] : kept_[unit]; }
    void refresh(int unit, int hour);
    double plan(int unit, std::span<const UnitStatus> statuses);
    /// Gives up once the gain cannot exceed `least_gain`.
    Proposal propose(int unit, std::span<const UnitStatus> statuses, double least_gain);
    bool improve_once(int frozen);
    void apply(int unit, const OnOff& on);
    void keep();
    void undo();

    const CommitmentProblem& problem_;
    const std::vector<UnitOffers>& offers_;
    std::vector<int> free_units_; ///< The units that have a choice.
    std::vector<std::vector<UnitStatus>> statuses_;
    std::vector<OnOff> on_;
    std::vector<double> switching_cost_;

    std::vector<HourModel> hours_;
    std::vector<int> version_;
    int versions_ = 0;
    std::vector<std::optional<SavedHour>> saved_hours_;
    std::vector<std::pair<int, OnOff>> saved_units_;

    // By unit. Those for changed hours are apart, so that undoing a move loses none of the others.
    std::vector<Estimates> kept_;
    std::vector<Estimates> changed_;
    std::vector<LevelCosts> costs_;
    UnitPlanner planner_;
};

} // namespace gridrisk
