#include "gridrisk/commitment/local_search.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gridrisk {
namespace {

/// $. Above the rounding of an hour's cost and its tie breaks.
constexpr double least_useful_gain = 0.01;
/// How many other units may respond to one move before it is accepted or undone.
constexpr int most_responses = 8;

/// No plan of the unit costs less than this one, which has no fixed statuses, minimum times or boundary
/// conditions, pays for the cheapest kind of start, and runs at its cheapest level. `costs(hour)` gives an
/// hour's `LevelCosts`.
template <class Costs>
double least_plan_cost(const Unit& unit, int levels, Costs costs) {
    const std::vector<StartCost>& tiers = unit.data.start_costs;
    const double start_cost = tiers.empty() ? 0 : std::ranges::min(tiers, {}, &StartCost::cost).cost;
    double if_off = 0;
    double if_on = 0;
    for (int hour = 0; hour < unit.hour_count(); ++hour) {
        const LevelCosts& own = costs(hour);
        double running = own[UnitOffers::full];
        for (int level = UnitOffers::full + 1; level < levels; ++level) {
            running = std::min(running, own[level]);
        }
        const double stopped = if_on + unit.data.shutdown_cost;
        if_on = std::min(if_on, if_off + start_cost) + running;
        if_off = std::min(if_off, stopped) + own[UnitOffers::off];
    }
    return std::min(if_off, if_on);
}

} // namespace

LocalSearch::LocalSearch(const CommitmentProblem& problem, const std::vector<UnitOffers>& offers,
                         const std::vector<OnOff>& on)
    : problem_(problem), offers_(offers), statuses_(column(problem.units, statuses_of)), on_(on),
      hours_(hour_models(problem, offers, on)), version_(hours_.size()), saved_hours_(hours_.size()),
      kept_(on.size()), costs_(hours_.size()) {
    const std::size_t hours = hours_.size();
    for (int unit = 0; unit < problem.unit_count(); ++unit) {
        switching_cost_.push_back(problem.units[unit].switching_cost(on[unit]));
        if (problem.units[unit].has_choice()) {
            free_units_.push_back(unit);
            kept_[unit] = {std::vector<LevelCosts>(hours), OnOff(hours), std::vector(hours, -1)};
        }
    }
    changed_ = kept_;
}

double LocalSearch::cost() const {
    return std::accumulate(hours_.begin(), hours_.end(),
                           std::accumulate(switching_cost_.begin(), switching_cost_.end(), 0.0),
                           [](double sum, const HourModel& hour) { return sum + hour.cost(); });
}

// A move leaves hours short, and at their penalty prices every unit looks worth starting. The prices from
// before the move give a second bound, which says that little more than the cost that the move itself added
// can be regained.
void LocalSearch::refresh(int unit, int hour) {
    Estimates& known = estimates(unit, hour);
    const HourModel& model = hours_[hour];
    const int present = model.level(unit);
    LevelCosts& change = known.change[hour];
    const int levels = offers_[unit].level_count();
    const double now = model.priced(unit, present);
    for (int level = 0; level < levels; ++level) {
        change[level] = model.priced(unit, level) - now;
    }
    if (const std::optional<SavedHour>& saved = saved_hours_[hour]) {
        const double added_cost = model.cost() - saved->model.cost() - saved->priced_change;
        const double then = saved->model.priced(unit, present) + added_cost;
        for (int level = 0; level < levels; ++level) {
            change[level] = std::max(change[level], saved->model.priced(unit, level) - then);
        }
    }
    change[present] = 0;
    known.solved[hour] = static_cast<std::uint8_t>(1U << static_cast<unsigned>(present));
    known.version[hour] = version_[hour];
}

/// Returns the most that the unit's best plan can gain.
double LocalSearch::plan(int unit, std::span<const UnitStatus> statuses) {
    for (int hour = 0; hour < problem_.hour_count(); ++hour) {
        const Estimates& known = estimates(unit, hour);
        if (known.version[hour] != version_[hour]) {
            refresh(unit, hour);
        }
        costs_[hour] = known.change[hour];
    }
    return switching_cost_[unit] - planner_.plan(problem_.units[unit], offers_[unit], statuses, costs_);
}

LocalSearch::Proposal LocalSearch::propose(int unit, std::span<const UnitStatus> statuses,
                                           double least_gain) {
    Proposal proposal;
    while (!proposal.solved && (proposal.gain = plan(unit, statuses)) > least_gain) {
        proposal.on = planner_.on();
        proposal.solved = true;
        const Levels levels = offers_[unit].levels(proposal.on);
        for (int hour = 0; hour < problem_.hour_count() && proposal.gain > least_gain; ++hour) {
            Estimates& known = estimates(unit, hour);
            const unsigned level = levels[hour];
            if ((known.solved[hour] & (1U << level)) == 0) {
                const double change = hours_[hour].cost_with(unit, levels[hour]) - hours_[hour].cost();
                const double error = change - std::exchange(known.change[hour][level], change);
                known.solved[hour] |= 1U << level;
                proposal.gain -= error;
                proposal.solved = proposal.solved && error < 1e-6 && proposal.gain > least_gain;
            }
        }
    }
    return proposal;
}

/// Takes the proposal with the greatest gain, solving hours only for units whose bound could beat it.
bool LocalSearch::improve_once(int frozen) {
    const auto may_gain = [&](int unit) {
        const auto fresh = [&](int hour) -> const LevelCosts& {
            const Estimates& known = estimates(unit, hour);
            if (known.version[hour] != version_[hour]) {
                refresh(unit, hour);
            }
            return known.change[hour];
        };
        return switching_cost_[unit] -
                   least_plan_cost(problem_.units[unit], offers_[unit].level_count(), fresh) >
               least_useful_gain;
    };
    std::vector<std::pair<double, int>> gain_bounds;
    for (const int unit : free_units_) {
        if (unit == frozen || !may_gain(unit)) {
            continue;
        }
        if (const double gain = plan(unit, statuses_[unit]); gain > least_useful_gain) {
            gain_bounds.emplace_back(gain, unit);
        }
    }
    std::ranges::sort(gain_bounds, std::greater());
    Proposal best{{}, least_useful_gain};
    int best_unit = nobody;
    for (const auto& [gain_bound, unit] : gain_bounds) {
        if (gain_bound <= best.gain) {
            break;
        }
        if (Proposal proposal = propose(unit, statuses_[unit], best.gain);
            proposal.solved && proposal.on != on_[unit]) {
            best = std::move(proposal);
            best_unit = unit;
        }
    }
    if (best_unit != nobody) {
        apply(best_unit, best.on);
    }
    return best_unit != nobody;
}

void LocalSearch::apply(int unit, const OnOff& on) {
    saved_units_.emplace_back(unit, std::exchange(on_[unit], on));
    switching_cost_[unit] = problem_.units[unit].switching_cost(on);
    const Levels levels = offers_[unit].levels(on);
    for (int hour = 0; hour < problem_.hour_count(); ++hour) {
        HourModel& model = hours_[hour];
        if (levels[hour] == model.level(unit)) {
            continue;
        }
        std::optional<SavedHour>& saved = saved_hours_[hour];
        if (!saved) {
            saved = SavedHour{model, version_[hour]};
        }
        saved->priced_change +=
            saved->model.priced(unit, levels[hour]) - saved->model.priced(unit, model.level(unit));
        model.set_level(unit, levels[hour]);
        version_[hour] = ++versions_;
    }
}

void LocalSearch::keep() {
    std::ranges::fill(saved_hours_, std::nullopt);
    saved_units_.clear();
}

void LocalSearch::undo() {
    for (int hour = 0; std::optional<SavedHour> & saved : saved_hours_) {
        if (saved) {
            hours_[hour] = std::move(saved->model);
            version_[hour] = saved->version;
        }
        ++hour;
    }
    for (; !saved_units_.empty(); saved_units_.pop_back()) {
        auto& [unit, on] = saved_units_.back();
        switching_cost_[unit] = problem_.units[unit].switching_cost(on);
        on_[unit] = std::move(on);
    }
    keep();
}

// A step can gain less than expected by violating a limit that was not watched. That limit is watched from
// then on, and the next step corrects for it. The count only guards against rounding.
void LocalSearch::descend() {
    for (int steps = 0; steps < 20 * std::ssize(free_units_) && improve_once(nobody); ++steps) {
        keep();
    }
}

bool LocalSearch::try_move(int unit, HourRange hours, UnitStatus status) {
    std::vector<UnitStatus> statuses = statuses_[unit];
    std::replace(statuses.begin() + hours.first, statuses.begin() + hours.end(), UnitStatus::free, status);
    if (std::isinf(plan(unit, statuses))) {
        return false;
    }
    const OnOff forced = planner_.on();
    if (forced == on_[unit]) {
        return false;
    }
    const double before = cost();
    apply(unit, forced);
    int responses = 0;
    while (responses < most_responses && improve_once(unit)) {
        ++responses;
    }
    if (responses > 0) {
        if (const Proposal own = propose(unit, statuses_[unit], least_useful_gain); own.solved) {
            apply(unit, own.on);
        }
    }
    if (cost() > before - least_useful_gain) {
        undo();
        return false;
    }
    keep();
    descend();
    return true;
}

} // namespace gridrisk
