#include "gridrisk/commitment/horizon.hpp"

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/commitment/slack_avoidance.hpp"
#include "gridrisk/commitment/solvers.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk {
namespace {

HourRange hours_solved(const Windows& windows, int first, int last) {
    const int first_hour = windows.solved(first).first;
    return {first_hour, windows.solved(last).end() - first_hour};
}

/// `hour` is the schedule's, and `only_hour` a problem of that hour alone.
std::vector<BoundaryState> boundary_states_at(const Schedule& schedule, int hour, int step,
                                              const CommitmentProblem& only_hour) {
    std::vector<BoundaryState> boundaries;
    boundaries.reserve(only_hour.units.size());
    for (int unit = 0; const Unit& data : only_hour.units) {
        boundaries.push_back(boundary_state_at(schedule, unit++, hour, step, data.hours.front().min_mw));
    }
    return boundaries;
}

CommitmentSolution follow_schedule(const CommitmentProblem& problem, const GivenSchedule& given,
                                   int first_hour) {
    std::vector<OnOff> on(problem.units.size());
    for (int unit = 0; unit < problem.unit_count(); ++unit) {
        for (int hour = first_hour - given.hours.first; const UnitHour& each : problem.units[unit].hours) {
            const bool is_on =
                given.on[unit].empty() ? each.status == UnitStatus::on : given.on[unit][hour++] != 0;
            on[unit].push_back(is_on ? 1 : 0);
        }
    }
    PriceSearch prices = search_prices(problem, price_iterations);
    return {dispatch_with_ramps(problem, std::move(on)), prices.bound, std::move(prices.prices)};
}

/// Cbc takes some fifty times as long as the local search, which a year of windows cannot afford.
bool is_small(const CommitmentProblem& problem, const CommitmentSetup& setup, int study_hours) {
    constexpr double most_full_windows = 5;
    const double size = problem.free_unit_hours();
    return size <= setup.exact_unit_hours &&
           size * study_hours / problem.hour_count() <= most_full_windows * setup.exact_unit_hours;
}

CommitmentSolution solve_window(const CommitmentProblem& problem, const CommitmentSetup& setup,
                                int first_hour, int study_hours) {
    const bool small = is_small(problem, setup, study_hours);
    const bool is_given = setup.solver == CommitmentSolver::file;
    CommitmentSolution solution = is_given ? follow_schedule(problem, setup.given, first_hour)
                                           : commit_fast(problem, setup.moves_per_day);
    if (!is_given && small) {
        solution = commit_small(problem, std::move(solution));
    }
    if (setup.solver == CommitmentSolver::milp) {
        solution = commit_by_milp(problem, std::move(solution), setup.limits);
    }
    if (RampedDispatch& dispatch = solution.dispatch; setup.avoids_slacks) {
        dispatch.schedule = is_given ? dispatch_avoiding_slacks(problem, dispatch.schedule)
                                     : avoid_slacks(problem, dispatch, setup.exact_unit_hours, small);
        dispatch.cost = total_cost(problem, dispatch.schedule);
    }
    return solution;
}

double cost_of(const std::vector<UnitSwitch>& switches) {
    return std::accumulate(switches.begin(), switches.end(), 0.0,
                           [](double sum, const UnitSwitch& each) { return sum + each.cost; });
}

void add_accounts(CommittedHours& committed, const CommitmentProblem& problem) {
    const Schedule& schedule = committed.schedule;
    for (int hour = 0; hour < problem.hour_count(); ++hour) {
        committed.accounts.push_back(account_for(problem, schedule, hour));
    }
    for (int index = 0; index < problem.unit_count(); ++index) {
        const Unit& unit = problem.units[index];
        double& running_cost = committed.unit_running_cost.emplace_back();
        for (int hour = 0; hour < problem.hour_count(); ++hour) {
            running_cost +=
                schedule.on[index][hour] != 0 ? unit.running_cost(schedule.hours[hour].output_mw[index]) : 0;
        }
        for (const auto& [hour, on, after_hours] : list_switches(schedule.on[index], unit.before)) {
            (on ? committed.starts : committed.stops)
                .push_back({committed.hours.first + hour, GeneratorIndex{index},
                            on ? unit.start_cost(after_hours) : unit.data.shutdown_cost});
        }
    }
    std::ranges::stable_sort(committed.starts, {}, &UnitSwitch::hour);
    std::ranges::stable_sort(committed.stops, {}, &UnitSwitch::hour);
}

} // namespace

HourAccount CommittedHours::total() const {
    HourAccount sum;
    for (const HourAccount& hour : accounts) {
        for (const auto field :
             {&HourAccount::running_cost, &HourAccount::penalty_cost, &HourAccount::load_lost_mw,
              &HourAccount::spill_mw, &HourAccount::shortfall_mw, &HourAccount::overload_mw}) {
            sum.*field += hour.*field;
        }
    }
    return sum;
}

double CommittedHours::start_cost() const {
    return cost_of(starts);
}

double CommittedHours::shutdown_cost() const {
    return cost_of(stops);
}

double CommittedHours::cost() const {
    const HourAccount sum = total();
    return sum.running_cost + sum.penalty_cost + start_cost() + shutdown_cost();
}

HorizonCommitment::HorizonCommitment(const PowerSystem& system, const CommitmentSetup& setup,
                                     HourRange wanted)
    : setup_(setup), wanted_(wanted), windows_(plan_windows(system, setup)),
      first_(windows_.needed_for(wanted).first), last_(windows_.needed_for(wanted).second),
      problems_(system, setup, hours_solved(windows_, first_, last_)), results_(last_ - first_ + 1) {}

CommitmentProblem HorizonCommitment::problem_of(int window) const {
    CommitmentProblem problem = problems_.make(windows_.solved(window));
    for (int unit = 0; Windows::is_gap(window) && unit < problem.unit_count(); ++unit) {
        set_boundary_states(problem.units[unit], boundary_states_.at(window)[unit],
                            window < last_ ? std::optional(boundary_states_.at(window + 1)[unit])
                                           : std::nullopt);
    }
    return problem;
}

Bytes HorizonCommitment::solve(int pass, int task) const {
    const int window = window_of(pass, task);
    const int first_hour = windows_.solved(window).first;
    CommitmentSolution solution =
        solve_window(problem_of(window), setup_, first_hour, windows_.horizon.count);
    const HourRange kept = windows_.kept(window);
    const PricedSchedule whole{std::move(solution.dispatch.schedule), std::move(solution.prices)};
    return pack_window({whole.part({kept.first - first_hour, kept.count}),
                        {solution.dispatch.cost, solution.bound, solution.nodes}});
}

void HorizonCommitment::take(int pass, int task, std::span<const std::byte> result) {
    results_[window_of(pass, task) - first_] = unpack_window(result);
}

Bytes HorizonCommitment::window_boundaries() const {
    ByteWriter out;
    for (int window = first_ + 1; window <= last_; ++window) {
        const int first_hour = windows_.kept(window).first;
        out.put_list(Windows::is_gap(window)
                         ? boundary_states_at(results_[window - 1 - first_].kept.schedule, windows_.hours - 1,
                                              -1, problems_.make({first_hour - 1, 1}))
                         : boundary_states_at(results_[window - first_].kept.schedule, 0, 1,
                                              problems_.make({first_hour, 1})));
    }
    return std::move(out).finish();
}

void HorizonCommitment::set_window_boundaries(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    for (int window = first_ + 1; window <= last_; ++window) {
        boundary_states_[window] = in.get_list<BoundaryState>();
    }
}

// The windows' bounds do not add up to a bound, since each window has boundary conditions or margins that the
// horizon has not. Their multipliers do give one: the whole horizon's dual function is evaluated at them.
CommittedHours HorizonCommitment::finish() && {
    CommittedHours committed;
    committed.hours = wanted_;
    committed.windows = static_cast<int>(results_.size());
    PricedSchedule joined;
    for (auto& [kept, search] : results_) {
        joined.append(std::move(kept));
        committed.nodes += search.nodes;
        committed.widest_window_gap =
            std::max(committed.widest_window_gap, relative_gap(search.cost, search.bound));
    }

    CommitmentProblem problem = problems_.make(wanted_);
    const int lead_in = wanted_.first - windows_.kept(first_).first;
    if (lead_in > 0) {
        const CommitmentProblem opening = problems_.make({wanted_.first - lead_in, 1});
        const CommitmentProblem before = problems_.make({wanted_.first - 1, 1});
        for (int unit = 0; unit < problem.unit_count(); ++unit) {
            set_boundary_states(problem.units[unit],
                                boundary_state_at(joined.schedule, unit, lead_in - 1, -1,
                                                  before.units[unit].hours.front().min_mw,
                                                  opening.units[unit].before),
                                std::nullopt);
        }
    }
    joined = joined.part({lead_in, wanted_.count});
    committed.schedule = std::move(joined.schedule);
    add_accounts(committed, problem);

    committed.bound = lower_bound_at(problem, joined.prices);
    if (wanted_.count == windows_.horizon.count && results_.size() == 1) {
        committed.bound = std::max(committed.bound, results_.front().search.bound);
    }
    committed.bound = without_rounding(committed.bound, committed.cost());
    return committed;
}

Commitment hourly_commitment(const PowerSystem& system, const CommittedHours& committed) {
    const std::size_t generators = system.network.generators.size();
    Commitment commitment{static_cast<int>(generators), OnOff(generators * system.profiles.hours)};
    for (std::size_t unit = 0; unit < generators; ++unit) {
        for (std::size_t hour = committed.hours.first; const std::uint8_t on : committed.schedule.on[unit]) {
            commitment.on[hour++ * generators + unit] = on;
        }
    }
    return commitment;
}

} // namespace gridrisk
