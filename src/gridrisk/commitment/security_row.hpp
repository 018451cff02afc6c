#pragma once

// After an outage each unit can move to any output in its reach, from low to high. Whatever the network, the
// outage can then be met only if rows of this form hold (see outages/contingency_check.hpp):
//
//     sum over units of weight x (high if the weight is positive, else low) >= required
//
// High is concave in the unit's output before the outage, and low is convex, so a row is convex too.

#include <memory>
#include <span>
#include <vector>

namespace gridrisk {

struct Reach {
    double low_mw = 0;
    double high_mw = 0;

    /// The unit's term in a row.
    double weighed(double weight) const { return weight * (weight > 0 ? high_mw : low_mw); }
};

/// Which ends of a unit's reach rise with a step of its output.
struct ReachGain {
    bool low = false;
    bool high = false;

    bool any() const { return low || high; }
    Reach over(double step_mw) const { return {low ? step_mw : 0, high ? step_mw : 0}; }
};

/// What a unit earns for each MW of the two ends.
struct ReachPrice {
    double low = 0;
    double high = 0;

    void add(double row_price, double weight) { (weight > 0 ? high : low) += row_price * weight; }
    double of(Reach reach) const { return low * reach.low_mw + high * reach.high_mw; }
};

inline Reach& operator+=(Reach& reach, Reach more) {
    reach.low_mw += more.low_mw;
    reach.high_mw += more.high_mw;
    return reach;
}

struct SecurityRow {
    std::shared_ptr<const std::vector<double>> weights; ///< By unit.
    double required_mw = 0;
    /// It only asks that the other units can carry the load when one is lost, so it holds in any network.
    bool is_capacity = false;

    double weight(int unit) const { return (*weights)[unit]; }

    double activity(std::span<const Reach> reach) const {
        double sum = 0;
        for (int unit = 0; const Reach& each : reach) {
            sum += each.weighed(weight(unit++));
        }
        return sum;
    }
};

} // namespace gridrisk
