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

/// The prices between which an offer keeps the output that it has on this breakpoint. In an hour that narrows
/// its range, it has the same output on several.
std::pair<double, double> price_interval(const Offers& offers, const OfferState& state, int breakpoint) {
    const Breakpoint* lowest = &offers.breakpoint(breakpoint);
    const Breakpoint* highest = lowest;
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
                         std::span<const CancellingTransaction> planned)
    : model_(model), hours_(hours), planned_(planned.begin(), planned.end()),
      basic_in_(model.offers.count(), 0), binding_in_(model.rows.count(), 0),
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
    std::ranges::stable_sort(basic_offers_, {}, &BasicOffer::offer);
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
    for (int slot = basis.transactions; slot < basis.size(); ++slot) {
        add_basic_offer(lane, slot);
    }
}

void IntactBases::add_basic_offer(int lane, int slot) {
    const Offers& offers = model_.offers;
    const BasicVariable& basic = hours_[lane].basis->basics[slot];
    const OfferState state = hours_[lane].dispatch.state(offers, basic.offer);
    const Breakpoint& below = offers.breakpoint(basic.breakpoint);
    Slot& lanes = slots_[slot];
    lanes.offer[lane] = basic.offer;
    lanes.low_mw[lane] = state.held(below.mw) - state.output_mw;
    lanes.high_mw[lane] = state.held(offers.breakpoint(basic.breakpoint + 1).mw) - state.output_mw;
    lanes.slope[lane] = below.slope;
    lanes.sheds[lane] = offers.is_load(basic.offer) && below.mw >= 0 ? 1 : 0;
    lanes.is_rare[lane] = basic.offer >= offers.frequent() ? 1 : 0;
    cost_offset_[lane] += below.cost + below.slope * (state.output_mw - below.mw) - state.cost;
    basic_in_[basic.offer] |= lane_bit(lane);
    const auto entry = std::ranges::find_if(
        basic_offers_, [&](const BasicOffer& one) { return one.offer == basic.offer && one.slot == slot; });
    (entry != basic_offers_.end() ? *entry : basic_offers_.emplace_back(BasicOffer{basic.offer, slot}))
        .lanes |= lane_bit(lane);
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

/// How far a nonbasic offer's price can fall and rise before it would move.
std::pair<double, double> IntactBases::price_range(int lane, int offer) const {
    const Offers& offers = model_.offers;
    const int breakpoint = hours_[lane].basis->breakpoint[offer];
    const auto [fall, rise] =
        offer >= offers.frequent()
            ? std::pair{offers.breakpoint(breakpoint).fall_price, offers.breakpoint(breakpoint).rise_price}
            : price_interval(offers, hours_[lane].dispatch.offers[offer], breakpoint);
    const double price = priced_offers_[lane].price[offer];
    return {fall - price, rise - price};
}

void IntactBases::price_offers(int lane) {
    const Offers& offers = model_.offers;
    const Basis& basis = *hours_[lane].basis;
    const bool rare_are_far =
        basis.priced < offers.count() &&
        model_.system.rules.lost_load_price - basis.highest_rare_price(model_.rows) > candidate_range();
    const int count = rare_are_far ? offers.frequent() : offers.count();
    auto& [price, reduced_cost] = priced_offers_[lane];
    price.resize(count);
    reduced_cost.assign(count, infinity);
    std::vector<const double*> factors(basis.size());
    std::ranges::transform(basis.rows, factors.begin(),
                           [&](const BindingRow& binding) { return model_.rows.factors(binding.row); });
    vector_kernels().combine(price.data(), nullptr, factors.data(), 0, basis.dual.data(), basis.size(),
                             count);
    for (int offer = 0; offer < count; ++offer) {
        if (basis.breakpoint[offer] != no_breakpoint) {
            const auto [fall, rise] = price_range(lane, offer);
            reduced_cost[offer] = std::min(-fall, rise);
        }
    }
    least_rare_reduced_cost_[lane] = candidate_range();
    for (const double distance : std::span(reduced_cost).subspan(offers.frequent())) {
        least_rare_reduced_cost_[lane] = std::min(least_rare_reduced_cost_[lane], distance);
    }
}

const IntactBases::EnteringCandidate& IntactBases::add_candidate() {
    const bool is_first = candidates_.empty();
    EnteringCandidate& candidate = candidates_.emplace_back();
    candidate.displaces.resize(slots_.size());
    for (const int lane : LanesOf(lanes_)) {
        if (is_first) {
            price_offers(lane);
        }
        AlignedVector<double>& reduced_cost = priced_offers_[lane].reduced_cost;
        const int offer =
            vector_kernels().smallest(reduced_cost.data(), static_cast<int>(reduced_cost.size()));
        const double distance = std::exchange(reduced_cost[offer], infinity);
        candidate.offer[lane] = offer;
        candidate.reduced_cost[lane] = std::min(distance, candidate_range());
        std::tie(candidate.fall[lane], candidate.rise[lane]) =
            distance < candidate_range() ? price_range(lane, offer) : std::pair{-infinity, infinity};
    }
    for (std::size_t place = 0; place < rows_.size(); ++place) {
        Lanes factor;
        std::ranges::transform(
            candidate.offer, factor.begin(),
            [by_site = model_.rows.factors(rows_[place].row)](int offer) { return by_site[offer]; });
        for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
            for (int lane = 0; lane < group_size; ++lane) {
                candidate.displaces[slot][lane] += inverse_[slot * rows_.size() + place][lane] * factor[lane];
            }
        }
    }
    return candidate;
}

} // namespace gridrisk
