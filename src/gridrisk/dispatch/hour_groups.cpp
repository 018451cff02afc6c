#include "gridrisk/dispatch/hour_groups.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

// Most bounds are the same in every hour.
Lanes costs_at(const Offers& offers, int offer, const Lanes& output_mw) {
    Lanes costs;
    for (int lane = 0; lane < group_size; ++lane) {
        costs[lane] = lane > 0 && output_mw[lane] == output_mw[lane - 1]
                          ? costs[lane - 1]
                          : offers.cost(offers.idle_breakpoint(offer), output_mw[lane]);
    }
    return costs;
}

} // namespace

GroupFlows::GroupFlows(const Ptdf& ptdf, std::span<const double> limit_mw,
                       const std::vector<const double*>& hourly_flow_mw)
    : rows_(ptdf.rows()), flow_mw_((hourly_flow_mw.size() + group_size - 1) / group_size * rows_),
      screen_(ptdf, limit_mw, hourly_flow_mw) {
    for (std::size_t group = 0; group * group_size < hourly_flow_mw.size(); ++group) {
        std::array<const double*, group_size> flows{};
        for (std::size_t lane = 0; lane < group_size; ++lane) {
            flows[lane] = hourly_flow_mw[std::min(group * group_size + lane, hourly_flow_mw.size() - 1)];
        }
        for (std::size_t row = 0; row < rows_; ++row) {
            std::ranges::transform(flows, flow_mw_[group * rows_ + row].begin(),
                                   [row](const double* by_row) { return by_row[row]; });
        }
    }
}

HourGroups::HourGroups(const DispatchModel& model, std::span<const StartingHour> hours)
    : model_(model), hours_(hours), count_((static_cast<int>(hours.size()) + group_size - 1) / group_size),
      flows_(model.ptdf, model.emergency_limit_mw, flows_of(hours)), offers_(count_),
      profile_factors_(count_), intact_bases_(count_) {
    if (std::ranges::any_of(hours, [](const StartingHour& hour) { return !hour.margin_flow_mw.empty(); })) {
        margin_flows_.emplace(model.ptdf, model.emergency_limit_mw, flows_of(hours, true));
    }
    for (int group = 0; group < count_; ++group) {
        common_breakpoints_.push_back(hours_in(group).front().dispatch.breakpoint);
        lay_out_offers(group);
    }
    std::vector<int> places(model.offers.count());
    for (int hour = 0; hour < std::ssize(hours); ++hour) {
        const OfferDispatch& dispatch = hours[hour].dispatch;
        const int group = hour / group_size;
        const int lane = hour % group_size;
        Origin& origin = origins_.emplace_back(dispatch);
        origin.flows = flows_.of(0, group).data() + lane;
        origin.flow_stride = group_size;
        origin.offer_lanes = offers_[group].data();
        origin.lane = lane;

        const int different = vector_kernels().find_different(
            places.data(), origin.breakpoint, common_breakpoints(group), model.offers.count());
        for (const int offer : std::span(places).first(different)) {
            common_breakpoints_[group][offer] = no_breakpoint;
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

void HourGroups::lay_out_offers(int group) {
    const Offers& offers = model_.offers;
    const std::span<const StartingHour> hours = hours_in(group);
    std::array<const OfferDispatch*, group_size> dispatches{};
    std::size_t stored = 0;
    for (std::size_t lane = 0; lane < group_size; ++lane) {
        dispatches[lane] = &hours[std::min(lane, hours.size() - 1)].dispatch;
        stored = std::max(stored, dispatches[lane]->offers.size());
    }
    offers_[group].resize(stored);
    for (int offer = 0; OfferLanes & lanes : offers_[group]) {
        for (int lane = 0; lane < group_size; ++lane) {
            const OfferState state = dispatches[lane]->state(offers, offer);
            lanes.low_mw[lane] = state.low_mw;
            lanes.high_mw[lane] = state.high_mw;
            lanes.output_mw[lane] = state.output_mw;
            lanes.cost[lane] = state.cost;
        }
        lanes.cost_at_low = costs_at(offers, offer, lanes.low_mw);
        lanes.cost_at_high = costs_at(offers, offer++, lanes.high_mw);
    }
    const Profiles& profiles = model_.system.profiles;
    profile_factors_[group].resize(profiles.names.size() + 1);
    for (int profile = Profiles::none; Lanes & factors : profile_factors_[group]) {
        std::ranges::transform(dispatches, factors.begin(), [&](const OfferDispatch* dispatch) {
            return profiles.factor(dispatch->hour, profile);
        });
        ++profile;
    }
}

Lanes HourGroups::constant_costs(GeneratorIndex generator, int group) const {
    Lanes costs{};
    std::ranges::transform(hours_in(group), costs.begin(), [&](const StartingHour& hour) {
        return model_.offers.constant_cost(generator, hour.dispatch.hour);
    });
    return costs;
}

} // namespace gridrisk
