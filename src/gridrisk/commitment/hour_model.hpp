#pragma once

#include "gridrisk/commitment/hour_lp.hpp"

namespace gridrisk {

/// An hour with each unit at some level, dispatched within every one of its rows.
class HourModel {
public:
    /// `levels` is by unit. The problem and the offers must outlive the model.
    HourModel(const CommitmentProblem& problem, const std::vector<UnitOffers>& offers, int hour,
              Levels levels);

    int level(int unit) const { return levels_[unit]; }
    void set_level(int unit, int level);

    double cost() const { return lp_.cost(); }
    /// The cost with one unit at another level. Only the watched limits count, so it is a lower bound.
    double cost_with(int unit, int level) const;
    /// The unit's net cost at a level, at this hour's prices. The hour's cost rises by at least as much as
    /// this.
    double priced(int unit, int level) const;

    const std::vector<int>& watched() const { return lp_.watched(); }
    std::span<const double> row_prices() const { return lp_.row_prices(); }
    /// Without reserves.
    HourDispatch dispatch() const;

private:
    const Offer& offer(int unit, int level) const { return (*offers_)[unit].offer(hour_, level); }
    void start_afresh();
    void solve();
    void update_flows();
    void update_security();
    /// The most violated row that is not yet watched, if any.
    std::optional<int> broken_row();

    const CommitmentProblem* problem_;
    const std::vector<UnitOffers>* offers_;
    int hour_;
    Levels levels_;
    HourLp lp_;
    std::vector<double> injection_;     ///< By site, when the limits were last checked.
    std::vector<RampRange> ramp_range_; ///< By unit, likewise.
    std::vector<double> activity_;      ///< Of each row, likewise.
};

/// One for each hour. `on` is by unit.
std::vector<HourModel> hour_models(const CommitmentProblem& problem, const std::vector<UnitOffers>& offers,
                                   const std::vector<OnOff>& on);

} // namespace gridrisk
