#include "gridrisk/dispatch/post_contingency_flows.hpp"

#include <cmath>

namespace gridrisk {

namespace {

constexpr double negligible_mw = 1e-6;

} // namespace

PostContingencyFlows::PostContingencyFlows(const DispatchModel& model, const Islands& islands,
                                           std::span<const StartingHour> hours,
                                           std::span<const double> limit_mw)
    : model_(model), islands_(islands), hours_(hours), limit_mw_(limit_mw),
      screen_(model.ptdf, limit_mw, flows_of(hours)) {}

bool PostContingencyFlows::set_contingency(const ContingencyModel& contingency) {
    contingency_ = &contingency;
    // How a loop of zero reactances shares a flow is the dispatcher's choice, so without one it is not known.
    const auto in_zero_impedance_loop = [&](int line) {
        const BranchIndex branch = model_.ptdf.branch_of(line);
        return is_tied_without(model_.system.network, branch, {&branch, 1});
    };
    if (!contingency.expressible || std::ranges::any_of(contingency.blocked_lines, in_zero_impedance_loop) ||
        !opened_.open(model_.ptdf, contingency.opened_lines)) {
        return false;
    }
    screen_.set_contingency(opened_.transactions());
    return true;
}

void PostContingencyFlows::respond(const OfferDispatch& dispatch) {
    sites_.clear();
    moves_mw_.clear();
    shortfall_mw_.assign(islands_.count(), 0.0);
    for (const int offer : contingency_->pinned_offers) {
        const double move_mw =
            dispatch.state(model_.offers, offer).pinned_move_mw(model_.offers.is_load(offer));
        if (move_mw == 0) {
            continue;
        }
        sites_.push_back(offer);
        moves_mw_.push_back(move_mw);
        if (const Site& site = model_.offers.sites().all[offer]; site.bus) {
            shortfall_mw_[islands_.of_bus[*site.bus]] -= move_mw;
        } else {
            const Link& link = model_.system.network.links[*site.link];
            shortfall_mw_[islands_.of_bus[link.to]] -= move_mw;
            shortfall_mw_[islands_.of_bus[link.from]] += move_mw;
        }
    }
    share_shortfalls(dispatch, false);
    share_shortfalls(dispatch, true);
    transaction_mw_ = opened_.cancel([&](int line) { return with_moves(dispatch, line); });
}

void PostContingencyFlows::share_shortfalls(const OfferDispatch& dispatch, bool among_loads) {
    if (std::ranges::all_of(shortfall_mw_, [](double mw) { return mw == 0; })) {
        return;
    }
    const Offers& offers = model_.offers;
    const auto island_of = [&](int offer) { return islands_.of_bus[*offers.sites().all[offer].bus]; };
    const std::size_t first = sites_.size();
    std::vector<double> total_mw(islands_.count(), 0.0);
    for (int offer = 0; offer < (among_loads ? offers.count() : offers.frequent()); ++offer) {
        const OfferState state = dispatch.state(offers, offer);
        const double size_mw = among_loads ? state.high_mw - std::max(state.output_mw, 0.0) : state.output_mw;
        if (offers.sites().all[offer].bus && offers.is_load(offer) == among_loads &&
            size_mw > negligible_mw && shortfall_mw_[island_of(offer)] != 0 &&
            std::ranges::count(contingency_->pinned_offers, offer) == 0) {
            sites_.push_back(offer);
            moves_mw_.push_back(size_mw);
            total_mw[island_of(offer)] += size_mw;
        }
    }
    for (std::size_t move = first; move < sites_.size(); ++move) {
        moves_mw_[move] *= shortfall_mw_[island_of(sites_[move])] / total_mw[island_of(sites_[move])];
    }
    for (int island = 0; island < islands_.count(); ++island) {
        shortfall_mw_[island] = total_mw[island] > 0 ? 0 : shortfall_mw_[island];
    }
}

bool PostContingencyFlows::balanced() const {
    return std::ranges::all_of(shortfall_mw_, [](double mw) { return std::abs(mw) <= negligible_mw; });
}

double PostContingencyFlows::with_moves(const OfferDispatch& dispatch, int row) const {
    const double* factors = model_.rows.factors(row);
    double flow_mw = model_.rows.flow_mw(row, [&](int term) { return dispatch.flow_mw[term]; });
    for (std::size_t move = 0; move < sites_.size(); ++move) {
        flow_mw += factors[sites_[move]] * moves_mw_[move];
    }
    return flow_mw;
}

std::span<const PostContingencyFlows::RowFlow> PostContingencyFlows::overloads(int hour) {
    const OfferDispatch& dispatch = hours_[hour].dispatch;
    respond(dispatch);
    overloads_.clear();
    const auto check = [&](int row) {
        const double flow_mw =
            with_moves(dispatch, row) + opened_.added_mw(model_.rows.shares_on(row), transaction_mw_);
        if (std::abs(flow_mw) > limit_mw_[row] && std::ranges::count(contingency_->ignored_lines, row) == 0) {
            overloads_.push_back({row, flow_mw});
        }
    };
    std::ranges::for_each(screen_.suspects(hour, {transaction_mw_, sites_, moves_mw_}), check);
    for (int row = model_.ptdf.rows(); row < model_.rows.count(); ++row) {
        check(row);
    }
    return overloads_;
}

std::vector<double> PostContingencyFlows::all_flows(int hour) {
    respond(hours_[hour].dispatch);
    AlignedVector<double> flow_mw = hours_[hour].dispatch.flow_mw;
    model_.ptdf.add_flows(sites_, moves_mw_, flow_mw.data(), flow_mw.data());
    opened_.add_flows(transaction_mw_, model_.ptdf.lines(), flow_mw.data());
    return {flow_mw.begin(), flow_mw.end()};
}

} // namespace gridrisk
