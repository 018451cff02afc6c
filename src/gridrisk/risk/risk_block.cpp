#include "gridrisk/risk/risk_block.hpp"

#include <cmath>
#include <numeric>

namespace gridrisk {

Expectation& Expectation::operator+=(const Expectation& other) {
    total_risk += other.total_risk;
    production_cost += other.production_cost;
    added_cost += other.added_cost;
    energy_not_served_mwh += other.energy_not_served_mwh;
    return *this;
}

double Expectation::expected_cost(Severity severity) const {
    return severity == Severity::overload
               ? std::nan("")
               : production_cost + (severity == Severity::cost ? total_risk : added_cost);
}

double Expectation::expected_energy_not_served_mwh(Severity severity) const {
    return severity == Severity::overload ? std::nan("") : energy_not_served_mwh;
}

BlockSums sum_block(const RiskBlock& block, std::span<const double> probability) {
    const std::size_t contingencies = probability.size();
    BlockSums sums{std::vector<double>(block.hours.count), std::vector<double>(contingencies), {}};
    std::vector<double> lost_mwh(contingencies);
    for (int hour = 0; hour < block.hours.count; ++hour) {
        double hour_risk = 0;
        for (std::size_t contingency = 0, at = hour * contingencies; contingency < contingencies;
             ++contingency, ++at) {
            const bool has_failed = std::isnan(block.consequence[at]);
            const double risk = has_failed ? 0 : probability[contingency] * block.consequence[at];
            hour_risk += risk;
            sums.risk_by_contingency[contingency] += risk;
            lost_mwh[contingency] += has_failed ? 0 : block.load_lost_mw[at];
        }
        sums.risk_by_hour[hour] = hour_risk;
    }
    Expectation& rest = sums.beside_risk;
    rest.energy_not_served_mwh =
        std::inner_product(lost_mwh.begin(), lost_mwh.end(), probability.begin(), 0.0);
    for (const double lost_mw : block.base_load_lost_mw) {
        rest.energy_not_served_mwh += std::isnan(lost_mw) ? 0 : lost_mw;
    }
    for (std::size_t at = 0; at < block.added_cost.size(); ++at) {
        rest.added_cost +=
            std::isnan(block.consequence[at]) ? 0 : probability[at % contingencies] * block.added_cost[at];
    }
    return sums;
}

} // namespace gridrisk
