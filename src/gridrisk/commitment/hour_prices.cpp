#include "gridrisk/commitment/hour_prices.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

double price_rows(const ProblemHour& data, const HourPrices& prices, HourSignals& signals) {
    double sum = 0;
    for (std::size_t index = 0; index < prices.rows.size(); ++index) {
        const int row = prices.rows[index];
        const double price = prices.of_rows[index];
        if (price == 0) {
            continue;
        }
        const auto [lower, upper] = data.range(row);
        sum += price * (price > 0 ? lower : upper);
        if (const SecurityRow* secured = data.security_row(row)) {
            for (int unit = 0; ReachPrice & at : signals.reach_price) {
                at.add(price, secured->weight(unit++));
            }
        } else {
            for (const double* factor = data.grid->row(row); double& at : signals.site_price) {
                at += price * *factor++;
            }
        }
    }
    for (std::size_t index = 0; index < data.reserve_mw.size(); ++index) {
        sum += prices.reserve[index] * data.reserve_mw[index];
    }
    return sum;
}

double price_sites(const ProblemHour& data, const Penalties& penalties, std::span<const double> site_price,
                   std::vector<double>& injection) {
    double sum = 0;
    int site = 0;
    for (const double load_mw : data.load_mw) {
        const double served = site_price[site] * load_mw;
        const double cut = load_mw * (load_mw > 0 ? penalties.lost_load : -penalties.spill);
        injection[site++] = served <= cut ? -load_mw : 0;
        sum += std::min(served, cut);
    }
    for (const auto& [lower, upper] : data.grid->controls) {
        const double price = site_price[site];
        const double setting = price > 0 ? upper : price < 0 ? lower : std::clamp(0.0, lower, upper);
        injection[site++] = setting;
        sum -= price * setting;
    }
    return sum;
}

} // namespace

void send_signals(const CommitmentProblem& problem, int hour, const HourPrices& prices, HourSignals& signals,
                  std::vector<double>& injection) {
    const ProblemHour& data = problem.hours[hour];
    signals.site_price.assign(data.grid->sites(), 0.0);
    signals.reserve_price = prices.reserve;
    signals.reach_price.assign(data.security.empty() ? 0 : problem.units.size(), {});
    injection.resize(data.grid->sites());
    signals.value = price_rows(data, prices, signals);
    signals.value += price_sites(data, problem.penalties, signals.site_price, injection);
}

} // namespace gridrisk
