#include "gridrisk/outages/midterm/scenario_cost.hpp"

#include "gridrisk/commitment/solvers.hpp"
#include "gridrisk/risk/intervals.hpp"

#include <algorithm>

namespace gridrisk::outages {
namespace {

/// The loss of a unit that raises the cost by more than this share may need quite another commitment, so a
/// search from scratch is tried too.
constexpr double large_rise = 0.02;
/// A scenario gets a day's moves for so many hours that it breaks.
constexpr int hours_for_a_day_of_moves = 96;

CommitmentSolution refined(const PlanningModel& model, const CommitmentProblem& problem,
                           CommitmentSolution found) {
    if (model.setup().solver == CommitmentSolver::milp) {
        return commit_by_milp(problem, std::move(found), model.setup().limits);
    }
    return found;
}

bool is_feasible(const GridRows& grid, std::span<const double> injection) {
    for (int row = 0; row < grid.row_count(); ++row) {
        if (grid.excess(row, grid.activity(row, injection)) > limit_tolerance_mw) {
            return false;
        }
    }
    int site = grid.buses;
    return std::ranges::all_of(grid.controls, [&](GridRows::Range range) {
        const double setting = injection[site++];
        return setting > range.lower - limit_tolerance_mw && setting < range.upper + limit_tolerance_mw;
    });
}

/// By hour.
std::vector<std::shared_ptr<const GridRows>> grids_with(const PlanningModel& model, HourRange hours,
                                                        const Outage& outage) {
    const PlannedOutage throughout{hours, outage};
    std::vector<std::shared_ptr<const GridRows>> grids;
    for (const auto& [interval, out] :
         cut_into_intervals(hours, model.system().calendar, std::span(&throughout, 1))) {
        grids.insert(grids.end(), interval.count,
                     std::make_shared<const GridRows>(model.intact().without(out).rows()));
    }
    return grids;
}

} // namespace

IntactBlock commit_intact_block(const PlanningModel& model, HourRange hours) {
    const CommitmentProblem problem = model.problem(hours);
    const CommitmentSolution found =
        refined(model, problem, commit_fast(problem, model.setup().moves_per_day));
    IntactBlock intact{found.dispatch.cost, found.bound, found.dispatch.schedule.on, {}};
    for (int hour = 0; hour < hours.count; ++hour) {
        intact.injection.push_back(injections(problem, hour, found.dispatch.schedule.hours[hour]));
    }
    return intact;
}

double scenario_rise(const PlanningModel& model, HourRange hours, const IntactBlock& intact,
                     const Outage& outage) {
    const std::vector<std::shared_ptr<const GridRows>> grids = grids_with(model, hours, outage);
    MovePlan moves;
    for (int hour = 0; hour < hours.count; ++hour) {
        const auto runs = [&](GeneratorIndex unit) { return intact.on[position(unit)][hour] != 0; };
        moves.within.push_back(std::ranges::any_of(outage.generators, runs) ||
                               !is_feasible(*grids[hour], intact.injection[hour]));
    }
    const auto broken_hours = std::ranges::count(moves.within, true);
    if (broken_hours == 0) {
        return 0;
    }
    moves.moves = 1 + model.setup().moves_per_day * broken_hours / hours_for_a_day_of_moves;

    CommitmentProblem problem = model.problem(hours);
    std::vector<OnOff> on = intact.on;
    for (int hour = 0; hour < hours.count; ++hour) {
        problem.hours[hour].grid = grids[hour];
        for (const GeneratorIndex unit : outage.generators) {
            problem.units[position(unit)].hours[hour].status = UnitStatus::off;
            on[position(unit)][hour] = 0;
        }
    }
    const bool chooses = has_choice(problem);
    CommitmentSolution found{
        chooses ? search_from(problem, on, moves) : dispatch_with_ramps(problem, on), -no_limit, {}};
    if (chooses && !outage.generators.empty() &&
        relative_gap(found.dispatch.cost, intact.cost) > large_rise) {
        CommitmentSolution afresh = commit_fast(problem, model.setup().moves_per_day);
        found.bound = afresh.bound;
        if (afresh.dispatch.cost < found.dispatch.cost) {
            found = std::move(afresh);
        }
    }
    return std::max(refined(model, problem, std::move(found)).dispatch.cost - intact.cost, 0.0);
}

} // namespace gridrisk::outages
