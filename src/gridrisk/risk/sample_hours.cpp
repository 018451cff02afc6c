#include "gridrisk/risk/sample_hours.hpp"

#include "gridrisk/risk/intervals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk {
namespace {

/// Hours count from the first of the range.
class HourDistances {
public:
    HourDistances(const PowerSystem& system, HourRange hours)
        : profiles_(system.profiles), first_(hours.first), load_mw_(profiles_.names.size()),
          supply_mw_(profiles_.names.size()) {
        const Network& network = system.network;
        for (const BusIndex bus : network.buses.indices()) {
            if (profiles_.of_bus[bus] != Profiles::none && network.buses[bus].in_service()) {
                load_mw_[profiles_.of_bus[bus]] += std::abs(network.buses[bus].scalable_load_mw());
            }
        }
        for (const GeneratorIndex unit : network.generators.indices()) {
            if (profiles_.of_generator[unit] != Profiles::none && network.generators[unit].in_service) {
                supply_mw_[profiles_.of_generator[unit]] += std::abs(network.generators[unit].max_mw);
            }
        }
        std::vector<Outage> states;
        for (const PlannedOutage& interval : cut_into_intervals(hours, system.calendar)) {
            const std::ptrdiff_t state = std::ranges::find(states, interval.outage) - states.begin();
            if (state == std::ssize(states)) {
                states.push_back(interval.outage);
            }
            calendar_state_.insert(calendar_state_.end(), interval.hours.count, state);
        }
    }

    /// The MW of load and of available output that differ. Other planned outages outweigh any of that.
    double between(int one, int other) const {
        constexpr double other_calendar_mw = 1e9;
        double distance_mw = calendar_state_[one] == calendar_state_[other] ? 0 : other_calendar_mw;
        for (int profile = 0; profile < std::ssize(load_mw_); ++profile) {
            distance_mw += (load_mw_[profile] + supply_mw_[profile]) *
                           std::abs(factor(one, profile) - factor(other, profile));
        }
        return distance_mw;
    }

    double net_load_mw(int hour) const {
        double net_mw = 0;
        for (int profile = 0; profile < std::ssize(load_mw_); ++profile) {
            net_mw += (load_mw_[profile] - supply_mw_[profile]) * factor(hour, profile);
        }
        return net_mw;
    }

private:
    double factor(int hour, int profile) const { return profiles_.factor(first_ + hour, profile); }

    const Profiles& profiles_;
    int first_;
    std::vector<double> load_mw_; ///< That follows each profile.
    std::vector<double> supply_mw_;
    std::vector<std::ptrdiff_t> calendar_state_;
};

template <class Value>
void append_row(std::vector<Value>& rows, const std::vector<Value>& table, std::size_t width, int row) {
    const auto values = std::span(table).subspan(row * width, width);
    rows.insert(rows.end(), values.begin(), values.end());
}

} // namespace

// Farthest-point clustering (Gonzalez, 1985), from the hour of highest net load.
std::vector<SampleHour> sample_hours(const PowerSystem& system, HourRange hours, int count) {
    std::vector<int> nearest(hours.count);
    std::iota(nearest.begin(), nearest.end(), 0);
    if (count < hours.count) {
        const HourDistances distances(system, hours);
        int next = std::ranges::max(nearest, {}, [&](int hour) { return distances.net_load_mw(hour); });
        std::vector<double> distance_mw(hours.count, std::numeric_limits<double>::infinity());
        for (int chosen = 0; chosen < count && distance_mw[next] > 0; ++chosen) {
            for (int hour = 0; hour < hours.count; ++hour) {
                if (const double to_next_mw = distances.between(hour, next); to_next_mw < distance_mw[hour]) {
                    distance_mw[hour] = to_next_mw;
                    nearest[hour] = next;
                }
            }
            next = static_cast<int>(std::ranges::max_element(distance_mw) - distance_mw.begin());
        }
    }
    std::ranges::sort(nearest);
    std::vector<SampleHour> sample;
    for (const int hour : nearest) {
        if (sample.empty() || sample.back().hour != hours.first + hour) {
            sample.push_back({hours.first + hour, 0});
        }
        ++sample.back().weight;
    }
    return sample;
}

PowerSystem system_of_hours(const PowerSystem& system, std::span<const SampleHour> sample) {
    const Profiles& profiles = system.profiles;
    PowerSystem part{
        system.network,
        {static_cast<int>(sample.size()), profiles.names, {}, {}, profiles.of_bus, profiles.of_generator},
        system.rules,
        {system.commitment.generators, {}}};
    for (int at = 0; at < std::ssize(sample); ++at) {
        const int hour = sample[at].hour;
        append_row(part.profiles.factors, profiles.factors, profiles.names.size(), hour);
        if (!system.commitment.on.empty()) {
            append_row(part.commitment.on, system.commitment.on, system.commitment.generators, hour);
        }
    }
    for (const PlannedOutage& planned : system.calendar) {
        const auto place_of = [&](int hour) {
            return static_cast<int>(std::ranges::lower_bound(sample, hour, {}, &SampleHour::hour) -
                                    sample.begin());
        };
        if (const int first = place_of(planned.hours.first), end = place_of(planned.hours.end());
            first < end) {
            part.calendar.push_back({{first, end - first}, planned.outage});
        }
    }
    return part;
}

} // namespace gridrisk
