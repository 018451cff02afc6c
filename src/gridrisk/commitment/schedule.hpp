#pragma once

#include "gridrisk/commitment/problem.hpp"
#include "gridrisk/core/index.hpp"

namespace gridrisk {

struct HourDispatch {
    // By unit.
    std::vector<double>
        output_mw; ///< At least the minimum if the unit is on. The grid gets it less the over-generation.
    std::vector<double> spill_mw;
    std::vector<double> reserve_mw;

    std::vector<double> site_mw;      ///< By site: the load that is cut at a bus, or a control's setting.
    std::vector<double> shortfall_mw; ///< By requirement.
    double overload_mw = 0;           ///< Summed over the hour's rows.
};

struct Schedule {
    std::vector<OnOff> on; ///< By unit.
    std::vector<HourDispatch> hours;
};

/// What an hour costs, apart from starts and stops, and the slacks that it uses.
struct HourAccount {
    double running_cost = 0;
    double penalty_cost = 0;
    double load_lost_mw = 0;
    double spill_mw = 0; ///< With the negative load that is cut.
    double shortfall_mw = 0;
    double overload_mw = 0;
};

/// With nothing running.
HourDispatch empty_dispatch(const CommitmentProblem& problem, int hour);

/// By site.
std::vector<double> injections(const CommitmentProblem& problem, int hour, const HourDispatch& dispatch);

/// By unit.
std::vector<RampRange> ramp_ranges(const CommitmentProblem& problem, const Schedule& schedule, int hour);

HourAccount account_for(const CommitmentProblem& problem, const Schedule& schedule, int hour);

/// The problem's objective.
double total_cost(const CommitmentProblem& problem, const Schedule& schedule);

/// (cost - bound) / |cost|.
double relative_gap(double cost, double bound);
/// A bound that is within rounding of the cost becomes the cost. One that exceeds it by more is kept, so that
/// the fault shows.
double without_rounding(double bound, double cost);

/// A unit's q, from hour -1 to the hour after the last. It is unknown where the unit has no boundary state,
/// or one without an output.
std::optional<double> above_minimum(const CommitmentProblem& problem, const Schedule& schedule, int unit,
                                    int hour);

/// A unit in one hour of a schedule, seen from later hours (`step` -1) or from earlier ones (+1). `beyond` is
/// the schedule's own boundary state on the far side.
BoundaryState boundary_state_at(const Schedule& schedule, int unit, int hour, int step, double min_mw,
                                const std::optional<BoundaryState>& beyond = std::nullopt);

/// Some hours of a problem, with no boundary conditions where they were cut from the others. That is a
/// relaxation.
CommitmentProblem loose_part(const CommitmentProblem& problem, HourRange hours);

/// The same hours, tied to a schedule of the others. Any schedule of the part can take their place in it.
CommitmentProblem tied_part(const CommitmentProblem& problem, const Schedule& schedule, HourRange hours);

Schedule part_of(const Schedule& schedule, HourRange hours);
Schedule with_part(Schedule schedule, const Schedule& part, int first_hour);

} // namespace gridrisk
