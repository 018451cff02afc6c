#include "gridrisk/dispatch/redispatcher.hpp"

#include <bit>
#include <cmath>

namespace gridrisk {
namespace {

/// An outage's basis changes from hour to hour about as often as the intact one does. So it is worth trying
/// on a group only if the intact dispatches of its own hour and of the next open one differ in at most so
/// many offers.
constexpr int most_distance_for_trial = 1;

} // namespace

Redispatcher::Redispatcher(const DispatchModel& model, std::span<const StartingHour> hours)
    : model_(model), hours_(hours), groups_(model, hours), simplex_(model, model.emergency_limit_mw),
      opened_(model.factors), trial_(model, groups_, opened_, simplex_) {
    for (const StartingHour& hour : hours) {
        start_cost_.push_back(hour.dispatch.cost);
        start_load_lost_mw_.push_back(hour.dispatch.load_lost_mw);
    }
}

void Redispatcher::set_outage(const OutageModel& outage) {
    outage_ = &outage;
    pinned_cost_ = pinned_load_lost_mw_ = {};
    solvable_ = outage.expressible && opened_.open(outage.circulating_lines);
    if (solvable_) {
        simplex_.set_outage(outage, opened_.circulations());
        groups_.flows().set_outage(opened_.circulations());
        groups_.cushioned_flows().set_outage(opened_.circulations());
        trial_.set_outage(outage);
    }
}

/// Returns the lanes in which that changes anything: an offer moves, or the outage costs more even if none
/// does, as when a unit was paid to stand by.
LaneSet Redispatcher::pin_offers(int group) {
    if (outage_->pinned_offers.empty() && outage_->lost_generators.empty()) {
        return 0;
    }
    const Offers& offers = model_.offers;
    const double lost_load_price = model_.system.rules.lost_load_price;
    Lanes cost{};
    Lanes lost_mw{};
    Lanes moved_mw{};
    for (std::size_t pinned = 0; const int offer : outage_->pinned_offers) {
        const std::array<OfferState, group_size> states = groups_.states(offer, group);
        const bool is_load = offers.is_load(offer);
        Lanes& move_mw = trial_.pinned_moves_mw[pinned++];
        for (int lane = 0; lane < group_size; ++lane) {
            move_mw[lane] = states[lane].pinned_move_mw(is_load);
            moved_mw[lane] += std::abs(move_mw[lane]);
            cost[lane] += (is_load ? lost_load_price * states[lane].high_mw : 0) - states[lane].cost;
            lost_mw[lane] += states[lane].pinned_loss_mw(is_load);
        }
    }
    LaneSet changed = 0;
    for (const int lane : LanesOf(groups_.lanes(group))) {
        if (offers.has_standing_costs()) {
            for (const GeneratorIndex generator : outage_->lost_generators) {
                cost[lane] -= offers.standing_cost(generator, groups_.origin(group * group_size + lane).hour);
            }
        }
        changed |= std::max(moved_mw[lane], cost[lane]) > 0 ? lane_bit(lane) : 0;
    }
    pinned_cost_ = cost;
    pinned_load_lost_mw_ = lost_mw;
    return changed;
}

RedispatchResult Redispatcher::result_in(int hour, int driving_line, double added_cost,
                                         double added_load_lost_mw) const {
    const int lane = hour % group_size;
    return {DispatchStatus::optimal, driving_line, start_cost_[hour] + pinned_cost_[lane] + added_cost,
            start_load_lost_mw_[hour] + pinned_load_lost_mw_[lane] + added_load_lost_mw};
}

const GroupResults& Redispatcher::assess(int group) {
    results_.solved = groups_.lanes(group);
    if (!solvable_) {
        results_.lanes.fill({.status = DispatchStatus::unsolved});
        return results_;
    }
    if (const LaneSet unchanged = results_.solved & ~pin_offers(group); unchanged != 0) {
        results_.solved &= ~trial_.survivors(group, unchanged);
    }
    LaneSet open = results_.solved;
    if (open != 0 && trial_.can_fit_intact_bases()) {
        open &= ~enter_trial(group, trial_.fit_intact_bases(group, open));
    }
    const int first = group * group_size;
    for (; open != 0; open &= open - 1) {
        if (simplex_.has_basis() && !std::has_single_bit(open) &&
            groups_.distance(last_solved_, first + std::countr_zero(open)) <= most_distance_for_trial) {
            if (const LaneSet settled = enter_trial(group, trial_.fit_last_basis(group, open));
                settled != 0) {
                last_solved_ = first + static_cast<int>(std::bit_width(settled)) - 1;
                open &= ~settled;
            }
        }
        if (open != 0) {
            results_.lanes[std::countr_zero(open)] = solve_from_best_start(first + std::countr_zero(open));
        }
    }
    return results_;
}

LaneSet Redispatcher::enter_trial(int group, LaneSet settled) {
    for (const int lane : LanesOf(settled)) {
        results_.lanes[lane] =
            result_in(group * group_size + lane, static_cast<int>(trial_.driving_line[lane]),
                      trial_.added_cost[lane], trial_.added_load_lost_mw[lane]);
    }
    return settled;
}

// A minor outage lies nearest to the hour's intact basis, and a major one to its own in a like hour. Each
// start is judged by how many offers it has wrong. The weights are tuned, but matter little: from 1:1 to 2:1
// the pivots change by 3%.
bool Redispatcher::last_basis_is_nearer(int hour) {
    return 3 * groups_.distance(last_solved_, hour) <= 2 * (gap_ + 1);
}

RedispatchResult Redispatcher::solve(int hour) {
    if (!solvable_) {
        return {.status = DispatchStatus::unsolved};
    }
    pin_offers(hour / group_size);
    return solve_from_best_start(hour);
}

RedispatchResult Redispatcher::solve_from_best_start(int hour) {
    const Origin& origin = groups_.origin(hour);
    const Basis* intact = hours_[hour].basis.get();
    DispatchStatus status = DispatchStatus::unsolved;
    if (simplex_.has_basis() && (intact == nullptr || last_basis_is_nearer(hour))) {
        simplex_.start_again(origin);
        status = optimise(hour);
    } else if (intact && simplex_.start_from(*intact, origin)) {
        status = optimise(hour);
    }
    if (status == DispatchStatus::unsolved && simplex_.start_cold(origin)) {
        status = optimise(hour);
    }
    if (status != DispatchStatus::optimal) {
        return {.status = status};
    }
    last_solved_ = hour;
    gap_ = simplex_.resting_moves();
    const auto [cost, load_lost_mw] = simplex_.added_cost_and_load_lost();
    return result_in(hour, driving_line(hour), cost, load_lost_mw);
}

DispatchStatus Redispatcher::optimise(int hour) {
    for (const int line : trial_.overloaded) {
        simplex_.watch(line);
    }
    DispatchStatus status = simplex_.optimise();
    while (status == DispatchStatus::optimal &&
           simplex_.watch_overloaded(groups_.flows().screen().suspects(hour, simplex_.redispatch()))) {
        status = simplex_.optimise();
    }
    return status;
}

int Redispatcher::driving_line(int hour) {
    const auto start_flow_mw = [&](int row) { return groups_.origin(hour).flow_mw(row); };
    const std::span<const double> driven_mw = opened_.cancel(start_flow_mw);
    const Basis& basis = simplex_.basis();
    int driver = -1;
    std::pair<double, double> strongest{0, 0};
    for (int binding = 0; binding < basis.size(); ++binding) {
        const double shadow_price = std::abs(basis.dual[binding]);
        if (const auto [line, side] = basis.rows[binding]; side != 0 && shadow_price > least_shadow_price) {
            const double overload_mw = side * (model_.rows.flow_mw(line, start_flow_mw) +
                                               opened_.added_mw(model_.rows, line, driven_mw)) -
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
