// The dual simplex's bookkeeping: where offers rest, what they have moved, and the flows that follow.

#include "gridrisk/dispatch/dual_simplex.hpp"

#include <cmath>
#include <limits>

namespace gridrisk {
namespace {

const OutageModel no_outage;

} // namespace

DualSimplex::DualSimplex(const DispatchModel& model, std::span<const double> limit_mw)
    : model_(model), offers_(model.offers), rows_(model.rows), given_limit_mw_(limit_mw),
      limit_mw_(limit_mw.begin(), limit_mw.end()), is_pinned_(offers_.count(), 0),
      is_binding_(rows_.count(), 0), price_(offers_.count()), fall_price_(offers_.count()),
      rise_price_(offers_.count()), rate_(offers_.count()), steps_(offers_.count()), places_(offers_.count()),
      moved_offers_(offers_.count()), moves_mw_(offers_.count()) {
    basis_.priced = offers_.frequent();
    basis_.corner.resize(offers_.count());
    for (int offer = 0; offer < offers_.count(); ++offer) {
        rest(offer, offers_.idle_corner(offer));
    }
    cold_basis_ = basis_;
    set_outage(no_outage, {});
}

void DualSimplex::set_outage(const OutageModel& outage, std::span<const Circulation> circulations) {
    for (const int row : changed_rows_) {
        limit_mw_[row] = given_limit_mw_[row];
    }
    for (const int offer : pinned_) {
        is_pinned_[offer] = 0;
        rest(offer, offers_.idle_corner(offer));
    }
    outage_ = &outage;
    circulations_ = circulations;
    has_basis_ = false;
    changed_rows_ = outage.circulating_lines;
    changed_rows_.insert(changed_rows_.end(), outage.blocked_lines.begin(), outage.blocked_lines.end());
    changed_rows_.insert(changed_rows_.end(), outage.ignored_lines.begin(), outage.ignored_lines.end());
    apply_outage_to_limits();
    unscreened_rows_ = outage.blocked_lines;
    for (int row = model_.factors.lines(); row < rows_.count(); ++row) {
        unscreened_rows_.push_back(row);
    }
    pinned_ = outage.pinned_offers;
    for (const int offer : pinned_) {
        is_pinned_[offer] = 1;
    }
}

void DualSimplex::apply_outage_to_limits() {
    for (const int row : changed_rows_) {
        limit_mw_[row] = 0;
    }
    for (const int row : outage_->ignored_lines) {
        limit_mw_[row] = std::numeric_limits<double>::infinity();
    }
}

void DualSimplex::add_row(RowSet::Sum sum, double limit_mw) {
    unscreened_rows_.push_back(rows_.add(std::move(sum)));
    limit_mw_.push_back(limit_mw);
    is_binding_.push_back(0);
}

void DualSimplex::scale_line_limits(double share) {
    std::ranges::transform(given_limit_mw_.first(model_.factors.lines()), limit_mw_.begin(),
                           [share](double limit_mw) { return share * limit_mw; });
    apply_outage_to_limits();
}

void DualSimplex::reserve(int size) {
    if (size > std::ssize(direction_)) {
        const int room = padded(2 * size);
        binding_factors_.resize(room);
        for (std::vector<double>* values :
             {&right_side_mw_, &direction_, &entering_factors_, &segment_low_mw_, &segment_high_mw_}) {
            values->resize(room);
        }
        marginal_mw_.resize(room);
        response_.resize(room);
    }
}

void DualSimplex::rest(int offer, int corner) {
    const Corner& place = offers_.corner(corner);
    basis_.corner[offer] = corner;
    fall_price_[offer] = place.fall_price;
    rise_price_[offer] = place.rise_price;
}

void DualSimplex::withdraw(int offer) {
    basis_.corner[offer] = no_corner;
    fall_price_[offer] = -std::numeric_limits<double>::infinity();
    rise_price_[offer] = std::numeric_limits<double>::infinity();
}

// Most offers rest in the same place in both, so only the others are touched.
void DualSimplex::copy_basis(const Basis& other) {
    basis_.rows = other.rows;
    basis_.marginals = other.marginals;
    basis_.circulations = other.circulations;
    basis_.dual = other.dual;
    basis_.inverse.assign(other.inverse);
    const int different = kernels_.find_different(places_.data(), basis_.corner.data(), other.corner.data(),
                                                  std::max(basis_.priced, other.priced));
    for (const int offer : std::span(places_).first(different)) {
        if (other.corner[offer] == no_corner) {
            withdraw(offer);
        } else {
            rest(offer, other.corner[offer]);
        }
    }
    basis_.priced = other.priced;
    prices_known_ = false;
}

void DualSimplex::set_move(int offer, double move_mw) {
    int at = 0;
    while (at < resting_moves_ && moved_offers_[at] != offer) {
        ++at;
    }
    const double change_mw = move_mw - (at < resting_moves_ ? moves_mw_[at] : 0.0);
    if (change_mw == 0) {
        return;
    }
    for (int binding = 0; binding < basis_.size(); ++binding) {
        right_side_mw_[binding] -= binding_factors_[binding][offer] * change_mw;
    }
    if (move_mw == 0) {
        --resting_moves_;
        moved_offers_[at] = moved_offers_[resting_moves_];
        moves_mw_[at] = moves_mw_[resting_moves_];
    } else {
        resting_moves_ += static_cast<int>(at == resting_moves_);
        moved_offers_[at] = offer;
        moves_mw_[at] = move_mw;
    }
}

void DualSimplex::set_segment(int slot) {
    const Marginal& marginal = basis_.marginals[slot];
    const int offer = marginal.offer;
    if (is_pinned_[offer] != 0) {
        segment_low_mw_[slot] = segment_high_mw_[slot] = pinned_move_mw(offer);
    } else {
        segment_low_mw_[slot] = move_to_mw(offer, marginal.corner);
        segment_high_mw_[slot] = move_to_mw(offer, marginal.corner + 1);
    }
}

void DualSimplex::set_binding(int binding, int row, int side) {
    basis_.rows[binding] = {row, side};
    is_binding_[row] = 1;
    binding_factors_[binding] = rows_.factors(row);
    right_side_mw_[binding] = side * limit_mw_[row] - resting_flow_mw(row, resting_moves_);
}

void DualSimplex::gather_marginal_factors(int row) {
    const double* factors = rows_.factors(row);
    for (int slot = 0; slot < basis_.circulations; ++slot) {
        response_[slot] = rows_.share(circulations_[slot], row);
    }
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        response_[slot] = factors[basis_.marginals[slot].offer];
    }
}

void DualSimplex::list_marginal_moves() {
    all_moves_ = resting_moves_;
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        moved_offers_[all_moves_] = basis_.marginals[slot].offer;
        moves_mw_[all_moves_++] = marginal_mw_[slot];
    }
}

double DualSimplex::resting_flow_mw(int row, int moves) const {
    const double* factors = rows_.factors(row);
    double flow = rows_.flow_mw(row, [&](int term) { return origin_.flow_mw(term); });
    for (int move = 0; move < moves; ++move) {
        flow += factors[moved_offers_[move]] * moves_mw_[move];
    }
    return flow;
}

double DualSimplex::flow_mw(int row) const {
    double flow = resting_flow_mw(row, all_moves_);
    for (int slot = 0; slot < basis_.circulations; ++slot) {
        flow += rows_.share(circulations_[slot], row) * marginal_mw_[slot];
    }
    return flow;
}

std::span<const int> DualSimplex::watch_overloaded(std::span<const int> rows) {
    const std::size_t before = watched_.size();
    for (const int row : rows) {
        if (is_binding_[row] == 0 && std::abs(flow_mw(row)) > limit_mw_[row] + flow_tolerance_mw) {
            watched_.push_back(row);
        }
    }
    return std::span(watched_).subspan(before);
}

Redispatch DualSimplex::redispatch() const {
    const auto moves = static_cast<std::size_t>(all_moves_);
    return {{marginal_mw_.data(), static_cast<std::size_t>(basis_.circulations)},
            {moved_offers_.data(), moves},
            {moves_mw_.data(), moves}};
}

std::pair<double, double> DualSimplex::added_cost_and_load_lost() const {
    double cost = 0;
    double load_lost_mw = 0;
    for (int move = 0; move < all_moves_; ++move) {
        const int offer = moved_offers_[move];
        if (is_pinned_[offer] == 0) {
            const OfferState before = at_origin(offer);
            const double after_mw = before.output_mw + moves_mw_[move];
            const int corner = move < resting_moves_
                                   ? basis_.corner[offer]
                                   : basis_.marginals[basis_.circulations + move - resting_moves_].corner;
            cost += offers_.cost(corner, after_mw) - before.cost;
            if (offers_.is_load(offer)) {
                load_lost_mw += std::max(after_mw, 0.0) - std::max(before.output_mw, 0.0);
            }
        }
    }
    return {cost, load_lost_mw};
}

} // namespace gridrisk
