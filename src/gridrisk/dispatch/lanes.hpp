#pragma once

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

} // namespace gridrisk
