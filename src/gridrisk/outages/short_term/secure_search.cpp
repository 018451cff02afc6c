#include "gridrisk/outages/short_term/secure_search.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/outages/short_term/cover_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk::outages {
namespace {

constexpr int batch_moves_per_day = 20;
/// The prices of the capacity covers settle far more slowly than those of energy.
constexpr int proving_iterations = 600;
constexpr int batch_cover_rounds = 40;
/// Cuts are finitely many, so this only guards against rounding. What is left shows as a violation.
constexpr int most_rounds = 200;

/// Returns whether any cut was new.
bool review(SecureBlock& block, SecureSchedule& found) {
    const Schedule& schedule = found.dispatch.schedule;
    bool learned = false;
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        const std::vector<Finding> findings = block.inspect(hour, state_of(block.problem(), schedule, hour));
        learned = block.learn(findings) || learned;
        if (!findings.empty()) {
            found.violations.push_back(findings.front().violation);
        } else if (schedule.hours[hour].overload_mw > 0 &&
                   !block.is_exempt(hour, SecurityViolation::intact)) {
            if (const auto violation =
                    block.overload(hour, injections(block.problem(), hour, schedule.hours[hour]))) {
                found.violations.push_back(*violation);
            }
        }
    }
    return learned;
}

PricedBound priced_bound(const SecureBlock& block, double bound, const std::vector<HourPrices>& prices) {
    PricedBound priced{bound, {}};
    std::vector<double> unused;
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        const ProblemHour& data = block.problem().hours[hour];
        PricedHour& added =
            priced.hours.emplace_back(PricedHour{{}, block.out(hour), data.grid->balances == 1});
        find_unit_prices(block.problem(), hour, prices[hour], added.unit_prices, unused);
        for (std::size_t index = data.grid->balances; index < prices[hour].rows.size(); ++index) {
            const FeasibilityCut* cut = data.cut_at(prices[hour].rows[index]);
            if (prices[hour].of_rows[index] != 0 && (cut == nullptr || !cut->is_capacity)) {
                added.holds_anywhere = false;
            }
        }
    }
    return priced;
}

/// It is exact where no unit has a choice and no ramp binds.
PricedBound bound_from_dispatch(const SecureBlock& block, const RampedDispatch& dispatch) {
    std::vector<HourPrices> prices;
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        const ProblemHour& data = block.problem().hours[hour];
        HourPrices& added = prices.emplace_back(HourPrices{dispatch.watched[hour], dispatch.row_prices[hour],
                                                           std::vector<double>(data.reserve_mw.size())});
        // Rounding can give a price the sign of a side that has no limit.
        for (std::size_t index = 0; index < added.rows.size(); ++index) {
            const auto [lower, upper] = data.range(added.rows[index]);
            double& price = added.of_rows[index];
            price = std::isinf(price > 0 ? lower : upper) || std::abs(price) < 1e-9 ? 0 : price;
        }
    }
    return priced_bound(block, lower_bound_at(block.problem(), prices), prices);
}

void exempt_if_unavoidable(SecureBlock& block, int hour, int contingency) {
    if (const std::optional<SecurityViolation> violation = block.unavoidable(hour, contingency)) {
        block.exempt(*violation);
    }
}

/// So that no capacity row asks for more than there is.
void exempt_beyond_capacity(SecureBlock& block, int hour) {
    const std::vector<RampRange> ramp_range = freest_state(block.problem(), hour).ramp_range;
    const std::vector<double>& load_mw = block.problem().hours[hour].load_mw;
    double spare_mw = -std::accumulate(load_mw.begin(), load_mw.end(), 0.0);
    for (const RampRange& each : ramp_range) {
        spare_mw += each.high_mw;
    }
    for (int contingency = 0; const Contingency& each : block.model().contingencies()) {
        if (!each.outage.generators.empty() &&
            ramp_range[position(each.outage.generators.front())].high_mw > spare_mw) {
            exempt_if_unavoidable(block, hour, contingency);
        }
        ++contingency;
    }
}

} // namespace

std::int64_t moves_for(int hours) {
    return static_cast<std::int64_t>(batch_moves_per_day) * ((hours + 23) / 24);
}

void SecureSchedule::keep_better(SecureSchedule other) {
    if (std::pair(other.violations.size(), other.cost()) < std::pair(violations.size(), cost())) {
        *this = std::move(other);
    }
}

SecureSchedule dispatch_securely(SecureBlock& block, const std::vector<OnOff>& on) {
    for (int round = 1;; ++round) {
        SecureSchedule found{dispatch_with_ramps(block.problem(), on), {}};
        if (!review(block, found) || round == most_rounds) {
            return found;
        }
    }
}

SecureSchedule search_securely(SecureBlock& block, const std::vector<OnOff>& on, const MovePlan& plan) {
    if (!has_choice(block.problem())) {
        return dispatch_securely(block, on);
    }
    SecureSchedule found{search_from(block.problem(), on, plan), {}};
    for (int round = 1; review(block, found) && round < most_rounds; ++round) {
        found = {search_from(block.problem(), found.on(), {}), {}};
    }
    return found;
}

PricedBound close_gap(SecureBlock& block, SecureSchedule& best, const BlockEffort& effort) {
    PricedBound priced = bound_from_dispatch(block, best.dispatch);
    const auto is_open = [&] {
        return relative_gap(best.cost(), without_rounding(priced.bound, best.cost())) > effort.gap;
    };
    if (!is_open()) {
        return priced;
    }
    const bool chooses = has_choice(block.problem());
    PriceSearch prices = search_prices(block.problem(), chooses ? proving_iterations : price_iterations);
    if (prices.bound > priced.bound) {
        priced = priced_bound(block, prices.bound, prices.prices);
    }
    MovePlan plan{std::move(prices.share_on), moves_for(block.hour_count())};
    for (int spent = 0; chooses && spent < effort.moves_per_day && is_open(); spent += batch_moves_per_day) {
        if (spent == 0) {
            best.keep_better(search_securely(block, prices.last_plans));
        }
        best.keep_better(search_securely(
            block, search_covers(block.problem(), priced.hours, best.on(), batch_cover_rounds, plan.seed)));
        if (is_open()) {
            best.keep_better(search_securely(block, best.on(), plan));
        }
        ++plan.seed;
    }
    return priced;
}

// A contingency that no dispatch meets is broken by every dispatch, so one look at any shows them all.
SecureSchedule secure_without_maintenance(SecureBlock& block) {
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        exempt_beyond_capacity(block, hour);
    }
    const CommitmentProblem& problem = block.problem();
    PriceSearch prices = search_prices(problem, has_choice(problem) ? price_iterations : 1);
    const Schedule first = search_from(problem, prices.last_plans, {}).schedule;
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        for (const Finding& finding : block.inspect(hour, state_of(problem, first, hour))) {
            exempt_if_unavoidable(block, hour, finding.violation.contingency);
        }
    }
    SecureSchedule best = search_securely(block, first.on);
    if (!best.violations.empty()) {
        best.keep_better(
            search_securely(block, best.on(), {std::move(prices.share_on), moves_for(block.hour_count())}));
    }
    // What is left can be met alone, but not along with the others.
    while (!best.violations.empty()) {
        for (const SecurityViolation& violation : best.violations) {
            block.exempt(violation);
        }
        best = search_securely(block, best.on());
    }
    return best;
}

} // namespace gridrisk::outages
