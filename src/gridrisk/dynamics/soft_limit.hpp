#pragma once

#include <algorithm>

namespace gridrisk {

struct ValueAndSlope {
    double value = 0;
    double slope = 0;
};

/// The identity from `least` to `most`. Beyond either, its slope falls evenly to 0 over `corner`, so that it
/// levels out half a corner further on. A sharp corner would stall the integrator and break the gradient.
struct SoftLimit {
    double least = 0;
    double most = 0;
    double corner = 1;

    ValueAndSlope operator()(double input) const {
        if (input >= least && input <= most) {
            return {input, 1};
        }
        const double edge = input < least ? least : most;
        const double beyond = std::clamp(input - edge, -corner, corner);
        const double share = std::max(beyond, -beyond) / corner;
        return {edge + beyond * (1 - share / 2), 1 - share};
    }
};

} // namespace gridrisk
