// One unit in the tight formulation of Knueven, Ostrowski and Watson (2020), with u for on, v for a start and
// w for a stop. It states equations 18 to 26 of Abiri-Jahromi et al. (2013) with a far stronger relaxation.

#pragma once

#include "gridrisk/commitment/problem.hpp"
#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/core/index.hpp"
#include "gridrisk/numeric/linear_sum.hpp"
#include "gridrisk/numeric/mixed_integer_program.hpp"

#include <map>

namespace gridrisk {

class UnitFormulation {
public:
    struct Hour {
        LinearSum above_min; ///< q.
        LinearSum reserve;   ///< r.
        LinearSum spill;
    };

    /// Adds the unit's dispatch in `hours`. With `fixed`, u is known and switching costs nothing; without,
    /// `hours` must be all of them.
    UnitFormulation(LinearProgram& program, const Unit& unit, double spill_price, HourRange hours,
                    const OnOff* fixed);

    const LinearSum& on(int hour) const { return u_[hour]; }
    const Hour& at(int hour) const { return dispatch_[hour - hours_.first]; }
    LinearSum output(int hour) const { return unit_->hours[hour].min_mw * u_[hour] + at(hour).above_min; }

private:
    void add_states(LinearProgram& program, const OnOff* fixed);
    void add_minimum_times(LinearProgram& program) const;
    void add_start_cost(LinearProgram& program, int hour, const LinearSum& starts) const;
    void add_switching_costs(LinearProgram& program) const;
    LinearSum add_segments(LinearProgram& program, int hour) const;
    void add_capacity(LinearProgram& program, int hour) const;
    void limit(LinearProgram& program, int hour, const LinearSum& amount, double most_mw, double starting_mw,
               double stopping_mw) const;
    void add_ramps(LinearProgram& program, int hour) const;
    void add_boundary_ramps(LinearProgram& program) const;

    double room(int hour) const { return unit_->hours[hour].max_mw - unit_->hours[hour].min_mw; }
    double start_room(int hour) const;
    double stop_room(int hour) const;
    double last_output(int hour) const;

    const Unit* unit_;
    HourRange hours_;
    // By hour, with one more for the hour after the last.
    std::vector<LinearSum> u_;
    std::vector<LinearSum> v_;
    std::vector<LinearSum> w_;
    std::vector<Hour> dispatch_;
};

/// The rows that a program holds, by hour of the problem. The balances are among them.
using WatchedRows = std::vector<std::vector<int>>;

/// A commitment problem as a mixed integer program, or its dispatch in some hours as an LP. A caller may add
/// columns and rows of its own to `program()`, in terms of `unit` and `injection`.
class Formulation {
public:
    struct Scope {
        HourRange hours;
        const std::vector<OnOff>* fixed = nullptr; ///< Needed unless the hours are all of the problem's.
        bool may_overload =
            false; ///< Whether rows get slacks. Their huge penalty only harms a solve that needs none.
    };

    /// The problem must outlive it.
    Formulation(const CommitmentProblem& problem, const WatchedRows& watched, const Scope& scope);

    MixedIntegerProgram& program() { return program_; }
    const UnitFormulation& unit(int index) const { return units_[index]; }
    const LinearSum& injection(int hour, int site) const { return at(hour).injection[site]; }

    /// The left side of a row of any grid with the hour's sites.
    LinearSum activity(int hour, const GridRows& grid, int row) const;
    /// It adds the columns for the units' ramp range that the program lacks.
    LinearSum activity(int hour, const FeasibilityCut& row);

    void watch(int hour, int row);
    void start_from(const std::vector<OnOff>& on);

    std::vector<OnOff> read_commitment(std::span<const double> values) const;
    /// Without reserves.
    HourDispatch read_dispatch(int hour, std::span<const double> values) const;
    /// Of the hour's rows, in the order in which they were watched.
    std::vector<double> read_row_prices(int hour, std::span<const double> row_duals) const;

private:
    struct Hour {
        std::vector<LinearSum> site;      ///< As `HourDispatch::site_mw`.
        std::vector<LinearSum> injection; ///< By site.
        std::vector<LinearSum> shortfall;
        LinearSum overload;
        std::vector<int> watched; ///< Rows of the program.
        /// By unit, and whether it is the high end.
        std::map<std::pair<int, bool>, LinearSum> ramp_range;
    };

    const Hour& at(int hour) const { return hours_[hour - scope_.hours.first]; }
    void add_sites(int hour);
    void add_reserves(int hour);
    LinearSum add_range_end(int hour, int index, bool high);

    const CommitmentProblem& problem_;
    Scope scope_;
    MixedIntegerProgram program_;
    std::vector<UnitFormulation> units_;
    std::vector<Hour> hours_;
};

} // namespace gridrisk
