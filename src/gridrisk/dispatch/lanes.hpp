#pragma once

#include "gridrisk/dispatch/dispatch_model.hpp"
#include "gridrisk/flow/line_screen.hpp"

#include <array>
#include <bit>
#include <iterator>

namespace gridrisk {

/// One value for each hour of a group.
struct alignas(vector_bytes) Lanes : std::array<double, group_size> {};
/// Bit n stands for the hour in lane n.
using LaneSet = unsigned;

constexpr LaneSet lane_bit(int lane) {
    return 1U << static_cast<unsigned>(lane);
}

/// The lanes of a set, for a loop over them in rising order.
class LanesOf {
public:
    explicit LanesOf(LaneSet lanes) : left_(lanes) {}

    LanesOf begin() const { return *this; }
    static std::default_sentinel_t end() { return {}; }
    bool operator!=(std::default_sentinel_t /*end*/) const { return left_ != 0; }
    int operator*() const { return std::countr_zero(left_); }
    void operator++() { left_ &= left_ - 1; }

private:
    LaneSet left_;
};

/// An offer through the hours of a group.
struct OfferLanes {
    OfferState in(int lane) const { return {low_mw[lane], high_mw[lane], output_mw[lane], cost[lane]}; }

    Lanes low_mw;
    Lanes high_mw;
    Lanes output_mw;
    Lanes cost;
    Lanes cost_at_low;
    Lanes cost_at_high;
};

/// A view of the dispatch from which the simplex measures its moves. An hour of a group is read from the
/// group's lanes, which the trials keep in cache.
struct Origin {
    Origin() = default;
    explicit Origin(const OfferDispatch& dispatch)
        : offers(dispatch.offers.data()), breakpoint(dispatch.breakpoint.data()),
          flows(dispatch.flow_mw.data()), stored(static_cast<int>(dispatch.offers.size())),
          hour(dispatch.hour) {}

    OfferState state(const Offers& all, int offer) const {
        if (offer >= stored) {
            return all.idle_state(offer, hour);
        }
        return offer_lanes != nullptr ? offer_lanes[offer].in(lane) : offers[offer];
    }
    double flow_mw(int row) const { return flows[row * flow_stride]; }

    const OfferState* offers = nullptr;
    const OfferLanes* offer_lanes = nullptr;
    const int* breakpoint = nullptr;
    const double* flows = nullptr;
    std::ptrdiff_t flow_stride = 1;
    int stored = 0; ///< The offers from this one on are idle.
    int hour = 0;
    int lane = 0;
};

} // namespace gridrisk
