#pragma once

#include <cmath>

namespace gridrisk {

/// One price's way uphill, scaled by the size of its own recent slopes (Kingma and Ba, 2015), so that rows of
/// any size move alike and a long horizon needs no more steps than a short one.
class Ascent {
public:
    double direction(double slope) {
        mean_ = 0.6 * mean_ + 0.4 * slope;
        square_ = square_ == 0 ? slope * slope : 0.9 * square_ + 0.1 * slope * slope;
        return square_ == 0 ? 0 : mean_ / std::sqrt(square_);
    }

private:
    double mean_ = 0;
    double square_ = 0;
};

} // namespace gridrisk
