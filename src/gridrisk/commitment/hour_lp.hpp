#pragma once

// The dispatch of one hour, as a dual simplex on a handful of rows (Stott and Hobson, 1978): the reserve
// requirements, the balances, and the limits that are watched. Every variable is a step with two bounds, and
// every row has priced steps of its own that take up what is left, so any basis is dual feasible and the LP
// always has a solution. Changing a unit's offer keeps the basis; solving again then takes a few pivots.
//
// dispatch/dual_simplex.hpp is the same method for hourly risk, where the columns never change and every row
// is a sum of PTDF rows. Here columns come and go with the units' levels, and reserve rows and feasibility
// cuts give each step coefficients of its own. bench/dual_simplexes.cpp times the two on the same LPs.

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/commitment/unit_offers.hpp"

namespace gridrisk {

class HourLp {
public:
    /// With no unit on.
    HourLp(const CommitmentProblem& problem, int hour);

    void exchange(int unit, const Offer& old_offer, const Offer& new_offer);
    /// One of the hour's rows, whose `activity` is that of the present solution.
    void watch(int hour_row, double activity);
    /// Returns false if it gave up.
    bool solve();

    // Of the last solution.
    double cost() const { return cost_; }
    double price_at(int site) const { return site_price_[site]; }
    const double* reserve_prices() const { return row_price_.data(); }
    RangePrice range_price(int unit) const {
        return range_price_.empty() ? RangePrice{} : range_price_[unit];
    }
    /// Of each row in `watched`.
    std::span<const double> row_prices() const { return std::span(row_price_).subspan(requirements_); }
    /// By site.
    std::vector<double> injection() const;
    /// By unit. Empty in an hour without feasibility cuts.
    std::vector<RampRange> ramp_range() const;
    /// Adds the steps to a dispatch that has each unit at its offer's base.
    void add_steps_to(HourDispatch& dispatch) const;

    const std::vector<int>& watched() const { return watched_; }
    int pivots() const { return pivots_; }

private:
    static constexpr int no_unit = -1;
    static constexpr double feasibility_mw = 1e-8;

    /// A bounded variable. While it is nonbasic it is at the bound `value`; `other` is its other bound.
    struct Step {
        double price = 0;
        double value = 0;
        double other = 0;
        int site = 0; ///< Sites past the grid's own stand for the rows: a step there is that row's slack.
        Requirements takes_from = 0;
        int unit = no_unit;
        bool is_overgeneration = false;
        RangeGain raises = {};
    };
    struct Candidate {
        double ratio = 0;
        double alpha = 0;
        int step = 0;
    };

    int rows() const { return static_cast<int>(basic_.size()); }
    /// What each MW of a unit's step earns by moving its ramp range.
    static double earning(RangeGain raises, int unit, const std::vector<RangePrice>& prices) {
        return raises.any() && !prices.empty() ? prices[unit].of(raises.over(1)) : 0;
    }
    double entry(int row, const Step& step) const;
    double reduced_cost(const Step& step) const;
    void add_to_residuals(const Step& step, double amount);
    void add_step(Step step);
    void add_base(int unit, const Offer& offer, double sign);
    void set_base_range(int unit, RampRange ramp_range);
    void add_row(double activity, GridRows::Range range, double penalty);
    void spread(const double* by_row, std::vector<double>& by_site, std::vector<RangePrice>& by_unit) const;

    void update_values();
    void update_prices();
    int most_infeasible() const;
    bool pivot(int leaving);
    void replace_in_basis(int leaving, int entering);
    template <class Visit>
    void for_each_value(Visit visit) const;

    const CommitmentProblem* problem_;
    const ProblemHour* hour_;
    const GridRows* grid_;
    int requirements_; ///< The first rows.
    std::vector<int> watched_;

    std::vector<Step> nonbasic_;
    std::vector<Step> basic_;
    std::vector<double> basic_value_;
    std::vector<double> inverse_; ///< Of the basis, row by row.

    std::vector<double> base_injection_; ///< By site, with no step taken.
    std::vector<RampRange> base_range_;  ///< By unit, likewise. Empty without feasibility cuts.
    std::vector<double> residual_;       ///< By row, of all but the basic steps.
    double nonbasic_cost_ = 0;

    std::vector<double> row_price_;
    std::vector<double> site_price_;
    std::vector<RangePrice> range_price_;
    double cost_ = 0;
    int pivots_ = 0;
};

} // namespace gridrisk
