#include "gridrisk/health/spells.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk {
namespace {

/// Adds readings to the last spell, and opens a new one at each recovery that is taken for maintenance.
void add_readings(std::vector<Spell>& spells, const ConditionModel& model, std::span<const Sample> samples) {
    for (const Reading& reading : classify(model.rules, samples)) {
        Spell& spell = spells.back();
        spell.recovers = model.recovery == Improvement::real;
        if (model.recovery == Improvement::maintenance && !spell.readings.empty() &&
            reading.state < spell.readings.back().state) {
            spell.end = spell.readings.back().time;
            spells.push_back({.start = reading.time});
        }
        spells.back().readings.push_back(reading);
    }
}

} // namespace

std::vector<int> Spell::lasting_states() const {
    std::vector<int> states = column(readings, &Reading::state);
    if (recovers) {
        std::partial_sum(states.rbegin(), states.rend(), states.rbegin(), std::ranges::min);
    } else {
        std::partial_sum(states.begin(), states.end(), states.begin(), std::ranges::max);
    }
    return states;
}

std::vector<Spell> cut_into_spells(const ConditionModel& model, std::span<const Sample> samples,
                                   std::span<const AssetEvent> events, Seconds end) {
    std::vector<Spell> spells(1);
    spells.back().start =
        std::min({samples.empty() ? end : samples.front().time, events.empty() ? end : events.front().time});
    for (const AssetEvent& event : events) {
        const Seconds time = std::max(end_of_date(event.time), spells.back().start);
        const auto before = std::ranges::upper_bound(samples, time, {}, &Sample::time) - samples.begin();
        add_readings(spells, model, samples.first(before));
        samples = samples.subspan(before);
        spells.back().end = time;
        spells.back().ends_in_failure = !event.task;
        spells.push_back({.start = time, .after_task = event.task, .after_failure = !event.task});
    }
    add_readings(spells, model, samples);
    spells.back().end = std::max({end, spells.back().start, samples.empty() ? end : samples.back().time});
    return spells;
}

bool failures_are_timed(std::span<const std::vector<Spell>> histories, int states) {
    bool any_failure = false;
    for (const std::vector<Spell>& spells : histories) {
        for (const Spell& spell : spells) {
            if (std::ranges::count(spell.readings, states - 1, &Reading::state) > 0) {
                return false;
            }
            any_failure = any_failure || spell.ends_in_failure;
        }
    }
    return any_failure;
}

std::vector<Observation> observe(const Spell& spell, int states, bool timed_failures) {
    const int failed = states - 1;
    std::vector<Observation> seen;
    int worst = 0;
    for (const int state : spell.lasting_states()) {
        worst = state;
        seen.push_back({spell.readings[seen.size()].time, Observation::in_state, worst});
        if (worst == failed) {
            return seen;
        }
    }
    const Seconds last = seen.empty() ? spell.start : seen.back().time;
    if (spell.ends_in_failure) {
        seen.push_back({std::max(spell.end, last + 1),
                        timed_failures ? Observation::just_failed : Observation::in_state, failed});
    } else if (timed_failures && spell.end > last) {
        // Failures after the last sample count, so survival after it must count too.
        seen.push_back({spell.end, Observation::still_working, worst});
    }
    return seen;
}

double chance_of(const Observation& observation, const StateOdds& odds, const StateMatrix& rates) {
    if (observation.kind == Observation::in_state) {
        return odds[observation.state];
    }
    double sum = 0;
    for (int state = 0; state < rates.failed(); ++state) {
        sum +=
            odds[state] * (observation.kind == Observation::just_failed ? rates(state, rates.failed()) : 1);
    }
    return sum;
}

} // namespace gridrisk
