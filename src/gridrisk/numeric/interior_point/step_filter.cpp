#include "gridrisk/numeric/interior_point/step_filter.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

// The paper's constants.
constexpr double most_growth = 1e4;
constexpr double small_share = 1e-4;
constexpr double violation_margin = 1e-5;
constexpr double cost_margin = 1e-8;
constexpr double armijo_share = 1e-8;
constexpr double slope_exponent = 2.3;
constexpr double violation_exponent = 1.1;
/// The share of the cost that rounding may add.
constexpr double rounding = 1e-14;

} // namespace

StepFilter::StepFilter(double starting_violation)
    : most_violation_(most_growth * std::max(1.0, starting_violation)),
      small_violation_(small_share * std::max(1.0, starting_violation)) {}

void StepFilter::set_barrier(double barrier) {
    if (barrier != barrier_) {
        barred_.clear();
    }
    barrier_ = barrier;
}

bool StepFilter::accept(const Merit& now, const Merit& trial, double share, double slope) {
    const double cost = trial.cost - rounding * std::abs(now.cost);
    const auto is_worse_than = [&](const Merit& other) {
        return trial.violation >= other.violation && cost > other.cost;
    };
    if (!std::isfinite(cost) || trial.violation > most_violation_ ||
        std::ranges::any_of(barred_, is_worse_than)) {
        return false;
    }
    if (now.violation <= small_violation_ && slope < 0 &&
        share * std::pow(-slope, slope_exponent) > std::pow(now.violation, violation_exponent)) {
        return cost <= now.cost + armijo_share * share * slope;
    }
    const Merit corner{(1 - violation_margin) * now.violation, now.cost - cost_margin * now.violation};
    if (is_worse_than(corner)) {
        return false;
    }
    barred_.push_back(corner);
    return true;
}

} // namespace gridrisk
