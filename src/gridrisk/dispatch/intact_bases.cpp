#include "gridrisk/dispatch/intact_bases.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace gridrisk {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

static_assert(group_size <= std::numeric_limits<std::uint16_t>::digits);

/// The prices between which an offer keeps the output that it has on this corner. In an hour that narrows its
/// range, it has the same output on several.
std::pair<double, double> resting_prices(const Offers& offers, const OfferState& state, int corner) {
    const Corner* lowest = &offers.corner(corner);
    const Corner* highest = lowest;
    const double output_mw = state.held(lowest->mw);
    while (lowest->fall_price != -infinity && state.held(lowest[-1].mw) == output_mw) {
        --lowest;
    }
    while (highest->rise_price != infinity && state.held(highest[1].mw) == output_mw) {
        ++highest;
    }
    return {lowest->fall_price, highest->rise_price};
}

} // namespace

IntactBases::IntactBases(const DispatchModel& model, std::span<const StartingHour> hours,
                         std::span<const Circulation> planned)
    : model_(model), hours_(hours), planned_(planned.begin(), planned.end()),
      marginal_in_(model.offers.count(), 0), binding_in_(model.rows.count(), 0),
      factors_at_(model.rows.count(), -1) {
    for (int lane = 0; lane < std::ssize(hours); ++lane) {
        if (const Basis* basis = hours[lane].basis.get()) {
            lanes_ |= lane_bit(lane);
            slots_.resize(std::max<std::size_t>(slots_.size(), basis->size()));
            for (const BindingRow& binding : basis->rows) {
                if (place_of(binding.row) == std::ssize(rows_)) {
                    rows_.push_back({binding.row});
                }
            }
        }
    }
    inverse_.resize(slots_.size() * rows_.size());
    for (const int lane : LanesOf(lanes_)) {
        add_lane(lane);
    }
    std::ranges::stable_sort(seats_, {}, &Seat::offer);
}

int IntactBases::place_of(int row) const {
    return static_cast<int>(std::ranges::find(rows_, row, &Row::row) - rows_.begin());
}

void IntactBases::add_lane(int lane) {
    const Basis& basis = *hours_[lane].basis;
    saving_[lane] = hours_[lane].saving;
    const auto flow_mw = [&](int row) { return hours_[lane].dispatch.flow_mw[row]; };
    for (int binding = 0; binding < basis.size(); ++binding) {
        const auto [row, side] = basis.rows[binding];
        const int place = place_of(row);
        binding_in_[row] |= lane_bit(lane);
        rows_[place].side[lane] = side;
        rows_[place].room_mw[lane] =
            (side == 0 ? 0 : side * model_.emergency_limit_mw[row]) - model_.rows.flow_mw(row, flow_mw);
        rows_[place].dual[lane] = basis.dual[binding];
        for (int slot = 0; slot < basis.size(); ++slot) {
            inverse_[slot * rows_.size() + place][lane] = basis.inverse.entry(slot, binding);
        }
    }
    for (int slot = basis.circulations; slot < basis.size(); ++slot) {
        add_marginal(lane, slot);
    }
}

void IntactBases::add_marginal(int lane, int slot) {
    const Offers& offers = model_.offers;
    const Marginal& marginal = hours_[lane].basis->marginals[slot];
    const OfferState state = hours_[lane].dispatch.state(offers, marginal.offer);
    const Corner& below = offers.corner(marginal.corner);
    Slot& lanes = slots_[slot];
    lanes.offer[lane] = marginal.offer;
    lanes.low_mw[lane] = state.held(below.mw) - state.output_mw;
    lanes.high_mw[lane] = state.held(offers.corner(marginal.corner + 1).mw) - state.output_mw;
    lanes.slope[lane] = below.slope;
    lanes.sheds[lane] = offers.is_load(marginal.offer) && below.mw >= 0 ? 1 : 0;
    lanes.is_rare[lane] = marginal.offer >= offers.frequent() ? 1 : 0;
    cost_offset_[lane] += below.cost + below.slope * (state.output_mw - below.mw) - state.cost;
    marginal_in_[marginal.offer] |= lane_bit(lane);
    const auto seat = std::ranges::find_if(
        seats_, [&](const Seat& one) { return one.offer == marginal.offer && one.slot == slot; });
    (seat != seats_.end() ? *seat : seats_.emplace_back(Seat{marginal.offer, slot})).lanes |= lane_bit(lane);
}

void IntactBases::gather_factors(int row, Lanes* factors) const {
    const double* by_site = model_.rows.factors(row);
    for (std::size_t slot = 0; slot < planned_.size(); ++slot) {
        factors[slot].fill(model_.rows.share(planned_[slot], row));
    }
    for (std::size_t slot = planned_.size(); slot < slots_.size(); ++slot) {
        std::ranges::transform(slots_[slot].offer, factors[slot].begin(),
                               [by_site](int offer) { return by_site[offer]; });
    }
}

const Lanes* IntactBases::remember_factors(int row) {
    factors_at_[row] = static_cast<int>(factors_.size());
    factors_.resize(factors_.size() + slots_.size());
    gather_factors(row, factors_.data() + factors_at_[row]);
    return factors_.data() + factors_at_[row];
}

/// How far a resting offer's price can fall and rise before it would move.
std::pair<double, double> IntactBases::price_range(int lane, int offer) const {
    const Offers& offers = model_.offers;
    const int corner = hours_[lane].basis->corner[offer];
    const auto [fall, rise] =
        offer >= offers.frequent()
            ? std::pair{offers.corner(corner).fall_price, offers.corner(corner).rise_price}
            : resting_prices(offers, hours_[lane].dispatch.offers[offer], corner);
    const double price = candidates_[lane].price[offer];
    return {fall - price, rise - price};
}

void IntactBases::find_rivals(int lane) {
    const Offers& offers = model_.offers;
    const Basis& basis = *hours_[lane].basis;
    const bool rare_are_far =
        basis.priced < offers.count() &&
        model_.system.rules.lost_load_price - basis.highest_rare_price(model_.rows) > rival_horizon();
    const int count = rare_are_far ? offers.frequent() : offers.count();
    auto& [price, nearness] = candidates_[lane];
    price.resize(count);
    nearness.assign(count, infinity);
    std::vector<const double*> factors(basis.size());
    std::ranges::transform(basis.rows, factors.begin(),
                           [&](const BindingRow& binding) { return model_.rows.factors(binding.row); });
    vector_kernels().combine(price.data(), nullptr, factors.data(), 0, basis.dual.data(), basis.size(),
                             count);
    for (int offer = 0; offer < count; ++offer) {
        if (basis.corner[offer] != no_corner) {
            const auto [fall, rise] = price_range(lane, offer);
            nearness[offer] = std::min(-fall, rise);
        }
    }
    nearest_rare_[lane] = rival_horizon();
    for (const double distance : std::span(nearness).subspan(offers.frequent())) {
        nearest_rare_[lane] = std::min(nearest_rare_[lane], distance);
    }
}

const IntactBases::Rival& IntactBases::add_rival() {
    const bool is_first = rivals_.empty();
    Rival& rival = rivals_.emplace_back();
    rival.displaces.resize(slots_.size());
    for (const int lane : LanesOf(lanes_)) {
        if (is_first) {
            find_rivals(lane);
        }
        AlignedVector<double>& nearness = candidates_[lane].nearness;
        const int offer = vector_kernels().smallest(nearness.data(), static_cast<int>(nearness.size()));
        const double distance = std::exchange(nearness[offer], infinity);
        rival.offer[lane] = offer;
        rival.nearness[lane] = std::min(distance, rival_horizon());
        std::tie(rival.fall[lane], rival.rise[lane]) =
            distance < rival_horizon() ? price_range(lane, offer) : std::pair{-infinity, infinity};
    }
    for (std::size_t place = 0; place < rows_.size(); ++place) {
        Lanes factor;
        std::ranges::transform(
            rival.offer, factor.begin(),
            [by_site = model_.rows.factors(rows_[place].row)](int offer) { return by_site[offer]; });
        for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
            for (int lane = 0; lane < group_size; ++lane) {
                rival.displaces[slot][lane] += inverse_[slot * rows_.size() + place][lane] * factor[lane];
            }
        }
    }
    return rival;
}

} // namespace gridrisk
