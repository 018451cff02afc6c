#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace gridrisk {

struct MeanEstimate {
    double mean = 0;
    double standard_error = 0;

    /// The estimate of the sum, if the two are independent.
    MeanEstimate& operator+=(const MeanEstimate& other) {
        mean += other.mean;
        standard_error = std::hypot(standard_error, other.standard_error);
        return *this;
    }
};

/// The mean of independent samples by Welford's recurrence, which loses no digits to a large common part.
class SampleMean {
public:
    void add(double value) {
        const double step = value - mean_;
        mean_ += step / static_cast<double>(++count_);
        squares_ += step * (value - mean_);
    }

    /// NaN where there are too few samples.
    MeanEstimate estimate() const {
        constexpr double nan = std::numeric_limits<double>::quiet_NaN();
        const auto count = static_cast<double>(count_);
        return {count_ > 0 ? mean_ : nan, count_ > 1 ? std::sqrt(squares_ / (count - 1) / count) : nan};
    }

private:
    std::int64_t count_ = 0;
    double mean_ = 0;
    double squares_ = 0;
};

} // namespace gridrisk
