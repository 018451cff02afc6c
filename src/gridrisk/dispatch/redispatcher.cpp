#include "gridrisk/dispatch/redispatcher.hpp"

#include <bit>
#include <cmath>

namespace gridrisk {
namespace {

/// A contingency's basis changes from hour to hour about as often as the intact one does. So it is worth
/// trying on a group only if the intact dispatches of its own hour and of the next open one differ in at most
/// so many offers.
constexpr int most_distance_for_trial = 1;
/// Watching a recently overloaded line costs a little in every solve, and saves a second screen when it is
/// overloaded again.
constexpr std::size_t most_recent_overloads = 12;

} // namespace

Redispatcher::Redispatcher(const DispatchModel& model, std::span<const StartingHour> hours)
    : model_(model), hours_(hours), similarity_(model.offers, hours), groups_(model, hours),
      simplex_(model, model.emergency_limit_mw), trial_(model, groups_, opened_, simplex_) {
    for (const StartingHour& hour : hours) {
        start_cost_.push_back(hour.dispatch.cost);
        start_load_lost_mw_.push_back(hour.dispatch.load_lost_mw);
    }
}

void Redispatcher::set_contingency(const ContingencyModel& contingency) {
    recent_overloads_.clear();
    solvable_ = contingency.expressible && opened_.open(model_.ptdf, contingency.opened_lines);
    if (solvable_) {
        simplex_.set_contingency(contingency, opened_.transactions());
        groups_.flows().set_contingency(opened_.transactions());
        groups_.margin_flows().set_contingency(opened_.transactions());
        trial_.set_contingency(contingency);
    }
}

RedispatchResult Redispatcher::result_in(int hour, int driving_line, double added_cost,
                                         double added_load_lost_mw) const {
    const int lane = hour % group_size;
    return {DispatchStatus::optimal, driving_line, start_cost_[hour] + trial_.pinned_cost[lane] + added_cost,
            start_load_lost_mw_[hour] + trial_.pinned_load_lost_mw[lane] + added_load_lost_mw};
}

const GroupResults& Redispatcher::solve_without_pivots(int group) {
    results_.solved = 0;
    results_.open = groups_.lanes(group);
    if (!solvable_) {
        return results_;
    }
    if (const LaneSet unchanged = results_.open & ~trial_.pin_offers(group); unchanged != 0) {
        results_.open &= ~trial_.survivors(group, unchanged);
    }
    if (results_.open != 0 && trial_.can_fit_intact_bases()) {
        const LaneSet settled = trial_.fit_intact_bases(group, results_.open);
        results_.solved = enter_trial(group, settled & ~trial_.harmless);
        results_.open &= ~settled;
    }
    return results_;
}

const GroupResults& Redispatcher::solve_open(int group, LaneSet open) {
    results_.solved = open;
    results_.open = 0;
    if (!solvable_) {
        results_.lanes.fill({.status = DispatchStatus::unsolved});
        return results_;
    }
    trial_.pin_offers(group);
    open &= ~try_last_basis(group, open);
    while (open != 0) {
        // The trial also screens the hour at hand, which mostly saves it a screen of its own.
        const int lane = std::countr_zero(open);
        const int hour = group * group_size + lane;
        const DispatchStatus status = start(hour);
        open &= ~try_last_basis(group, open);
        if ((open & lane_bit(lane)) != 0) {
            const std::int64_t changes = simplex_.basis_changes();
            results_.lanes[lane] = finish(hour, status);
            open &= ~lane_bit(lane);
            open &= simplex_.basis_changes() == changes ? open : ~try_last_basis(group, open);
        }
    }
    return results_;
}

/// Returns the lanes that it settles, if it is worth trying at all.
LaneSet Redispatcher::try_last_basis(int group, LaneSet lanes) {
    if (std::popcount(lanes) < 2 || !simplex_.has_basis()) {
        return 0;
    }
    const int first = group * group_size + std::countr_zero(lanes);
    const int next =
        first != last_solved_ ? first : group * group_size + std::countr_zero(lanes & (lanes - 1));
    if (similarity_.distance(last_solved_, next) > most_distance_for_trial) {
        return 0;
    }
    const LaneSet settled = enter_trial(group, trial_.fit_last_basis(group, lanes));
    if (settled != 0) {
        last_solved_ = group * group_size + static_cast<int>(std::bit_width(settled)) - 1;
    }
    return settled;
}

LaneSet Redispatcher::enter_trial(int group, LaneSet settled) {
    for (const int lane : LanesOf(settled)) {
        results_.lanes[lane] =
            result_in(group * group_size + lane, static_cast<int>(trial_.driving_line[lane]),
                      trial_.added_cost[lane], trial_.added_load_lost_mw[lane]);
    }
    return settled;
}

// Which warm start is better? A minor contingency's optimum lies nearest to the hour's intact basis, and a
// major one's to its own basis in a similar hour. Each is judged by how many offers it has at the wrong
// breakpoint. The weights matter little: from 1:1 to 2:1 the pivots change by 3%.
bool Redispatcher::last_basis_is_nearer(int hour) {
    return 3 * similarity_.distance(last_solved_, hour) <= 2 * (gap_ + 1);
}

RedispatchResult Redispatcher::solve(int hour) {
    if (!solvable_) {
        return {.status = DispatchStatus::unsolved};
    }
    trial_.pin_offers(hour / group_size);
    return finish(hour, start(hour));
}

/// Solves the hour within the limits of the lines that are known to matter.
DispatchStatus Redispatcher::start(int hour) {
    const Origin& origin = groups_.origin(hour);
    const Basis* intact = hours_[hour].basis.get();
    if (simplex_.has_basis() && (intact == nullptr || last_basis_is_nearer(hour))) {
        simplex_.start_again(origin);
    } else if (intact == nullptr || !simplex_.start_from(*intact, origin)) {
        return DispatchStatus::unsolved;
    }
    const DispatchStatus status = optimise_on_watched();
    last_solved_ = hour;
    gap_ = simplex_.nonbasic_moves();
    return status;
}

RedispatchResult Redispatcher::finish(int hour, DispatchStatus status) {
    status = meet_all_limits(hour, status);
    if (status == DispatchStatus::unsolved && simplex_.start_cold(groups_.origin(hour))) {
        status = meet_all_limits(hour, optimise_on_watched());
    }
    if (status != DispatchStatus::optimal) {
        return {.status = status};
    }
    last_solved_ = hour;
    gap_ = simplex_.nonbasic_moves();
    const auto [cost, load_lost_mw] = simplex_.added_cost_and_load_lost();
    return result_in(hour, driving_line(hour), cost, load_lost_mw);
}

DispatchStatus Redispatcher::optimise_on_watched() {
    for (const int line : recent_overloads_) {
        simplex_.watch(line);
    }
    return simplex_.optimise();
}

DispatchStatus Redispatcher::meet_all_limits(int hour, DispatchStatus status) {
    while (status == DispatchStatus::optimal) {
        const std::span<const int> caught =
            simplex_.watch_overloaded(groups_.flows().screen().suspects(hour, simplex_.redispatch()));
        if (caught.empty()) {
            break;
        }
        recent_overloads_.insert(recent_overloads_.begin(), caught.begin(), caught.end());
        recent_overloads_.resize(std::min(recent_overloads_.size(), most_recent_overloads));
        status = simplex_.optimise();
    }
    return status;
}

int Redispatcher::driving_line(int hour) {
    const auto start_flow_mw = [&](int row) { return groups_.origin(hour).flow_mw(row); };
    const std::span<const double> transaction_mw = opened_.cancel(start_flow_mw);
    const Basis& basis = simplex_.basis();
    int driver = -1;
    std::pair<double, double> strongest{0, 0};
    for (int binding = 0; binding < basis.size(); ++binding) {
        const double shadow_price = std::abs(basis.dual[binding]);
        if (const auto [line, side] = basis.rows[binding]; side != 0 && shadow_price > least_shadow_price) {
            const double overload_mw =
                side * (model_.rows.flow_mw(line, start_flow_mw) +
                        opened_.added_mw(model_.rows.shares_on(line), transaction_mw)) -
                simplex_.limit_mw(line);
            const std::pair strength{overload_mw > flow_tolerance_mw ? shadow_price * overload_mw : 0,
                                     shadow_price};
            if (strength > strongest) {
                strongest = strength;
                driver = line;
            }
        }
    }
    return driver;
}

} // namespace gridrisk
