#include "gridrisk/dispatch/hour_groups.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

GroupFlows::GroupFlows(const ShiftFactors& factors, std::span<const double> limit_mw,
                       const std::vector<const double*>& hourly_flow_mw)
    : groups_((static_cast<int>(hourly_flow_mw.size()) + group_size - 1) / group_size),
      flow_mw_(static_cast<std::size_t>(groups_) * factors.rows()),
      screen_(factors, limit_mw, hourly_flow_mw) {
    for (std::size_t group = 0; group < static_cast<std::size_t>(groups_); ++group) {
        std::array<const double*, group_size> flows{};
        for (std::size_t lane = 0; lane < group_size; ++lane) {
            flows[lane] = hourly_flow_mw[std::min(group * group_size + lane, hourly_flow_mw.size() - 1)];
        }
        for (std::size_t row = 0; row < static_cast<std::size_t>(factors.rows()); ++row) {
            std::ranges::transform(flows, flow_mw_[row * groups_ + group].begin(),
                                   [row](const double* by_row) { return by_row[row]; });
        }
    }
}

HourGroups::HourGroups(const DispatchModel& model, std::span<const StartingHour> hours)
    : model_(model), hours_(hours), count_((static_cast<int>(hours.size()) + group_size - 1) / group_size),
      distances_(hours.size() * hours.size(), -1), places_(model.offers.count()),
      flows_(model.factors, model.emergency_limit_mw, flows_of(hours)), offers_(model.offers.count()),
      intact_bases_(count_), stored_offers_(count_, 0) {
    if (std::ranges::any_of(hours,
                            [](const StartingHour& hour) { return !hour.cushioned_flow_mw.empty(); })) {
        cushioned_flows_.emplace(model.factors, model.emergency_limit_mw, flows_of(hours, true));
    }
    for (int group = 0; group < count_; ++group) {
        common_corners_.push_back(hours_in(group).front().dispatch.corner);
    }
    for (int hour = 0; hour < std::ssize(hours); ++hour) {
        const OfferDispatch& dispatch = hours[hour].dispatch;
        const int group = hour / group_size;
        const int lane = hour % group_size;
        Origin& origin = origins_.emplace_back(dispatch);
        origin.flows = flows_.of(0, group).data() + lane;
        origin.flow_stride = static_cast<std::ptrdiff_t>(count_) * group_size;
        stored_offers_[group] = std::max(stored_offers_[group], origin.stored);

        const int different = vector_kernels().find_different(places_.data(), origin.corner,
                                                              common_corners(group), model.offers.count());
        for (const int offer : std::span(places_).first(different)) {
            common_corners_[group][offer] = no_corner;
        }
    }
}

LaneSet HourGroups::lanes(int group) const {
    return lane_bit(static_cast<int>(hours_in(group).size())) - 1;
}

std::span<const StartingHour> HourGroups::hours_in(int group) const {
    const auto left = hours_.subspan(static_cast<std::size_t>(group) * group_size);
    return left.first(std::min<std::size_t>(left.size(), group_size));
}

// The states lie far apart in memory, so they are all fetched before any is used.
std::array<OfferState, group_size> HourGroups::states(int offer, int group) const {
    std::array<OfferState, group_size> found;
    for (int lane = 0; lane < group_size; ++lane) {
        found[lane] = origins_[std::min<std::size_t>(group * group_size + lane, origins_.size() - 1)].state(
            model_.offers, offer);
    }
    return found;
}

void HourGroups::lay_out_offer(int index) {
    const Offers& offers = model_.offers;
    offers_[index].resize(count_);
    // Most bounds are the same in every hour.
    const auto remembered_cost = [&offers, index, last = CostPoint{std::nan(""), 0}](double mw) mutable {
        if (mw != last.output_mw) {
            last = {mw, offers.cost(offers.idle_corner(index), mw)};
        }
        return last.cost_per_hour;
    };
    auto cost_at_low = remembered_cost;
    auto cost_at_high = remembered_cost;
    for (int group = 0; group < count_; ++group) {
        OfferLanes& lanes = offers_[index][group];
        for (int lane = 0; const OfferState& state : states(index, group)) {
            lanes.low_mw[lane] = state.low_mw;
            lanes.high_mw[lane] = state.high_mw;
            lanes.output_mw[lane] = state.output_mw;
            lanes.cost[lane] = state.cost;
            lanes.cost_at_low[lane] = cost_at_low(state.low_mw);
            lanes.cost_at_high[lane++] = cost_at_high(state.high_mw);
        }
    }
}

} // namespace gridrisk
