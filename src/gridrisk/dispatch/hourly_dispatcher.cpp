#include "gridrisk/dispatch/hourly_dispatcher.hpp"

#include "gridrisk/dispatch/case_values.hpp"

#include <cmath>

namespace gridrisk {

HourlyDispatcher::HourlyDispatcher(const DispatchModel& model, std::span<const double> limit_mw,
                                   std::span<const BranchIndex> planned_branches)
    : model_(model), planned_(model_planned_branches(model, planned_branches)),
      solvable_(planned_.expressible && opened_.open(model.ptdf, planned_.opened_lines)),
      simplex_(model, limit_mw), profile_factors_(model.load_flow_mw.size(), 0.0),
      overloaded_(model.ptdf.lines()) {
    simplex_.set_contingency(planned_, opened_.transactions());
    dispatch_.offers = model.offers.at_zero();
    dispatch_.breakpoint.assign(model.offers.count(), no_breakpoint);
    dispatch_.flow_mw.assign(padded(model.ptdf.rows()), 0.0);
    trial_flow_mw_ = dispatch_.flow_mw;
}

// The origin of the hour's LP is the last dispatch under the new loads, out of balance as it is.
void HourlyDispatcher::change_hour(int hour, const Outage& absent) {
    dispatch_.hour = hour;
    dispatch_.constant_cost = model_.offers.set_ranges(hour, absent, dispatch_.offers);
    forget_breakpoints_out_of_range();
    for (int profile = 0; profile < std::ssize(profile_factors_); ++profile) {
        const double factor =
            profile + 1 < std::ssize(profile_factors_) ? model_.system.profiles.factor(hour, profile) : 1;
        const double change = factor - profile_factors_[profile];
        profile_factors_[profile] = factor;
        if (change != 0 && !model_.load_flow_mw[profile].empty()) {
            vector_kernels().add_outer(dispatch_.flow_mw.data(), 0, &change, 1,
                                       model_.load_flow_mw[profile].data(), model_.ptdf.rows());
        }
    }
}

void HourlyDispatcher::forget_breakpoints_out_of_range() {
    for (int offer = 0; const OfferState& state : dispatch_.offers) {
        int& breakpoint = dispatch_.breakpoint[offer++];
        if (breakpoint != no_breakpoint &&
            state.held(model_.offers.breakpoint(breakpoint).mw) != state.output_mw) {
            breakpoint = no_breakpoint;
        }
    }
}

DispatchStatus HourlyDispatcher::solve(int hour, const Outage& absent) {
    change_hour(hour, absent);
    return solve_dispatch();
}

DispatchStatus HourlyDispatcher::solve_from(const OfferDispatch& other) {
    dispatch_ = other;
    return solve_dispatch();
}

DispatchStatus HourlyDispatcher::solve_after_contingency(const OfferDispatch& intact, const Outage& absent) {
    dispatch_ = intact;
    if (model_.offers.ranges_change_after_contingency()) {
        model_.offers.set_ranges_after_contingency(intact.hour, absent, intact.offers, dispatch_.offers);
        forget_breakpoints_out_of_range();
    }
    return solve_dispatch();
}

DispatchStatus HourlyDispatcher::solve_dispatch() {
    const std::int64_t changes = simplex_.basis_changes();
    DispatchStatus status = DispatchStatus::unsolved;
    if (simplex_.has_basis()) {
        simplex_.start_again(Origin(dispatch_));
        status = optimise();
    }
    if (status == DispatchStatus::unsolved && solvable_ && simplex_.start_cold(Origin(dispatch_))) {
        status = optimise();
    }
    if (simplex_.basis_changes() != changes) {
        basis_copy_.reset();
    }
    is_basic_ = status == DispatchStatus::optimal;
    return status;
}

std::shared_ptr<const Basis> HourlyDispatcher::basis() {
    if (is_basic_ && !basis_copy_) {
        basis_copy_ = std::make_shared<const Basis>(simplex_.basis());
    }
    return is_basic_ ? basis_copy_ : nullptr;
}

DispatchStatus HourlyDispatcher::optimise() {
    for (;;) {
        if (const DispatchStatus status = simplex_.optimise(); status != DispatchStatus::optimal) {
            return status;
        }
        const Redispatch redispatch = simplex_.redispatch();
        model_.ptdf.add_flows(redispatch.sites, redispatch.moves_mw, dispatch_.flow_mw.data(),
                              trial_flow_mw_.data());
        opened_.add_flows(redispatch.transaction_mw, model_.ptdf.lines(), trial_flow_mw_.data());
        const int found = vector_kernels().find_beyond(overloaded_.data(), trial_flow_mw_.data(),
                                                       simplex_.limits_mw().data(), model_.ptdf.lines());
        if (simplex_.watch_overloaded(std::span(overloaded_).first(found)).empty()) {
            std::swap(dispatch_.flow_mw, trial_flow_mw_);
            apply(redispatch);
            return DispatchStatus::optimal;
        }
    }
}

void HourlyDispatcher::apply(const Redispatch& redispatch) {
    const Offers& offers = model_.offers;
    dispatch_.breakpoint = simplex_.basis().breakpoint;
    if (simplex_.basis().priced == offers.count()) {
        dispatch_.store_rare_offers(offers);
    }
    for (std::size_t move = 0; move < redispatch.sites.size(); ++move) {
        const int offer = redispatch.sites[move];
        const int breakpoint = dispatch_.breakpoint[offer];
        OfferState& state = dispatch_.offers[offer];
        // A nonbasic offer lands exactly on its breakpoint, or rounding would count as a move in later LPs.
        state.output_mw = state.held(breakpoint == no_breakpoint ? state.output_mw + redispatch.moves_mw[move]
                                                                 : offers.breakpoint(breakpoint).mw);
        state.cost = offers.cost(offers.idle_breakpoint(offer), state.output_mw);
    }
    add_up();
}

void HourlyDispatcher::add_up() {
    const Offers& offers = model_.offers;
    dispatch_.cost = dispatch_.constant_cost;
    dispatch_.load_lost_mw = 0;
    bool moves_rare_offers = false;
    for (int offer = 0; offer < std::ssize(dispatch_.offers); ++offer) {
        dispatch_.cost += dispatch_.offers[offer].cost;
        if (offers.is_load(offer)) {
            dispatch_.load_lost_mw += std::max(dispatch_.offers[offer].output_mw, 0.0);
        }
        if (offer >= offers.frequent() && dispatch_.breakpoint[offer] != offers.idle_breakpoint(offer)) {
            moves_rare_offers = true;
        }
    }
    if (!moves_rare_offers) {
        dispatch_.offers.resize(offers.frequent());
    }
}

void HourlyDispatcher::adopt(const OperatingPoint& point) {
    const Offers& offers = model_.offers;
    std::ranges::fill(dispatch_.flow_mw, 0.0);
    for (int line = 0; line < model_.ptdf.lines(); ++line) {
        dispatch_.flow_mw[line] = point.flow_mw[model_.ptdf.branch_of(line)];
    }
    dispatch_.store_rare_offers(offers);
    for (int offer = 0; const double output_mw : offer_outputs(model_, point)) {
        dispatch_.offers[offer].output_mw = output_mw;
        dispatch_.offers[offer].cost = offers.cost(offers.idle_breakpoint(offer), output_mw);
        dispatch_.breakpoint[offer++] = no_breakpoint;
    }
    add_up();
    is_basic_ = false;
}

} // namespace gridrisk
