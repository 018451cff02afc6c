#pragma once

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/commitment/unit_formulation.hpp"
#include "gridrisk/numeric/mixed_integer_program.hpp"

#include <map>

namespace gridrisk {

/// The rows that a program holds, by hour of the problem. The balances are among them.
using WatchedRows = std::vector<std::vector<int>>;

/// A commitment problem as a mixed integer program, or its dispatch in some hours as an LP. A caller may add
/// columns and rows of its own to `program()`, in terms of `unit` and `injection`.
class Formulation {
public:
    struct Scope {
        HourRange hours;
        const std::vector<OnOff>* fixed = nullptr; ///< Needed unless the hours are all of the problem's.
        bool may_overload = false;                 ///< Its huge price does a solver no good where it is idle.
    };

    /// The problem must outlive it.
    Formulation(const CommitmentProblem& problem, const WatchedRows& watched, const Scope& scope);

    MixedIntegerProgram& program() { return program_; }
    const UnitFormulation& unit(int index) const { return units_[index]; }
    const LinearSum& injection(int hour, int site) const { return at(hour).injection[site]; }

    /// The left side of a row of any grid with the hour's sites.
    LinearSum activity(int hour, const GridRows& grid, int row) const;
    /// It adds the columns for the units' reach that the program lacks.
    LinearSum activity(int hour, const SecurityRow& row);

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
        std::map<std::pair<int, bool>, LinearSum> reach;
    };

    const Hour& at(int hour) const { return hours_[hour - scope_.hours.first]; }
    void add_sites(int hour);
    void add_reserves(int hour);
    LinearSum add_reach(int hour, int index, bool high);

    const CommitmentProblem& problem_;
    Scope scope_;
    MixedIntegerProgram program_;
    std::vector<UnitFormulation> units_;
    std::vector<Hour> hours_;
};

} // namespace gridrisk
