// A process fails at the rate lambda = f / 8760 and is repaired at mu = 1 / r, both per hour, which makes its
// unavailability u = lambda / (lambda + mu) = f r / (8760 + f r). Seen once an hour it is a Markov chain:
// with m = 1 - exp(-(lambda + mu)), the next hour finds a working process out with the probability u m, and a
// failed one working with (1 - u) m. Its spells are therefore geometric, and drawing those costs at most one
// number an hour however high the rates are.

#include "gridrisk/risk/sampled_year.hpp"

#include "gridrisk/core/random.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

namespace {

std::uint64_t mixed(std::uint64_t state, std::uint64_t value) {
    return Random(state ^ value).next();
}

/// Keyed by name, so that a process keeps its history when others join or leave the study.
Random stream_of(const FailureProcess& process, const HistoryKey& key) {
    std::uint64_t state = mixed(mixed(mixed(0, key.seed), key.year), key.sample);
    for (const char letter : process.name) {
        state = mixed(state, static_cast<unsigned char>(letter));
    }
    return Random(state);
}

/// From 1 to `most` hours, each of which is the last with the probability `ending`.
int draw_spell(Random& random, double ending, int most) {
    const double survived = std::log1p(-random.uniform()) / std::log1p(-ending);
    return ending > 0 && survived < most ? static_cast<int>(survived) + 1 : most;
}

void add_spells(const FailureProcess& process, HourRange hours, Random random,
                std::vector<PlannedOutage>& history) {
    const double u = process.rate.unavailability();
    if (u == 0) {
        return;
    }
    const double m = -std::expm1(-1 / (process.rate.repair_hours * (1 - u)));
    bool is_out = random.uniform() < u;
    for (int hour = hours.first; hour < hours.end(); is_out = !is_out) {
        const int length = draw_spell(random, (is_out ? 1 - u : u) * m, hours.end() - hour);
        if (is_out) {
            history.push_back({{hour, length}, process.outage});
        }
        hour += length;
    }
}

} // namespace

std::vector<PlannedOutage> draw_history(std::span<const FailureProcess> processes, HourRange hours,
                                        const HistoryKey& key) {
    std::vector<PlannedOutage> history;
    for (const FailureProcess& process : processes) {
        add_spells(process, hours, stream_of(process, key), history);
    }
    return history;
}

namespace {

/// The engine keeps every flow and price of the hours that it is asked for at once.
constexpr int hours_at_once = 168;

std::vector<PlannedOutage> spells_within(std::span<const PlannedOutage> history, HourRange hours) {
    std::vector<PlannedOutage> spells;
    std::ranges::copy_if(history, std::back_inserter(spells), [&](const PlannedOutage& spell) {
        return spell.hours.first < hours.end() && hours.first < spell.hours.end();
    });
    return spells;
}

void add_hour(SampledYear& year, int hour, double cost, double lost_mw) {
    SampleSums& sums = year.sums;
    if (std::isnan(cost)) {
        ++sums.failed_hours;
        return;
    }
    sums.cost += cost;
    if (lost_mw >= least_lost_load_mw) {
        sums.energy_not_served_mwh += lost_mw;
        ++sums.loss_of_load_hours;
        sums.loss_of_load_events += year.losses.empty() || year.losses.back().hour != hour - 1 ? 1 : 0;
        year.losses.push_back({hour, lost_mw});
    }
}

} // namespace

SampledYear dispatch_history(const RiskEngine& engine, HourRange hours,
                             std::span<const PlannedOutage> history) {
    SampledYear year;
    for (int first = hours.first; first < hours.end(); first += hours_at_once) {
        const HourRange some_hours{first, std::min(hours_at_once, hours.end() - first)};
        const RiskBlock block = engine.dispatch(some_hours, spells_within(history, some_hours));
        for (int hour = 0; hour < some_hours.count; ++hour) {
            add_hour(year, first + hour, block.base_cost[hour], block.base_load_lost_mw[hour]);
        }
    }
    return year;
}

} // namespace gridrisk
