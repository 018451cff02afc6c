#include "gridrisk/maintenance/risk_reduction.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk {
namespace {

/// Equation 15, with the cumulative risk of equation 10 from the task's end.
double from_fewer_failures(const ModeGain& mode, double later_consequence) {
    const double cumulative_risk = mode.unavailability * later_consequence;
    return mode.failure_probability > 0
               ? mode.probability_reduction / mode.failure_probability * cumulative_risk
               : 0;
}

/// Equation 16. A failure that is overdue by the task's end counts as due then.
double from_longer_life(const ModeGain& mode, double restoration_cost, double years_to_end, double rate) {
    const double years_to_failure = std::max(mode.time_to_failure_years - years_to_end, 0.0);
    return restoration_cost * std::pow(1 + rate, -years_to_failure) *
           (1 - std::pow(1 + rate, -mode.life_extension_years));
}

} // namespace

std::vector<RiskReduction> risk_reduction_by_start(const TaskGains& gains, int duration,
                                                   std::span<const double> consequence,
                                                   std::span<const double> outage_cost,
                                                   const Discounting& discounting) {
    std::vector<RiskReduction> by_start(consequence.size());
    for (int start = 0, end = duration; end <= std::ssize(consequence); ++start, ++end) {
        const double later_consequence = std::accumulate(consequence.begin() + end, consequence.end(), 0.0);
        const double years_to_end = (end - discounting.present_period) * discounting.period_years;
        RiskReduction& terms = by_start[start];
        for (const ModeGain& mode : gains.modes) {
            terms.from_failures += from_fewer_failures(mode, later_consequence);
            terms.from_life += from_longer_life(mode, gains.restoration_cost, years_to_end, discounting.rate);
        }
        terms.outage_cost = std::accumulate(outage_cost.begin() + start, outage_cost.begin() + end, 0.0);
    }
    return by_start;
}

} // namespace gridrisk
