#include "gridrisk/maintenance/outage_assessor.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/risk/sampled_year.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

std::vector<SampleHour> sample_periods(const PowerSystem& system, PeriodGrid grid, int hours_each,
                                       std::vector<int>& first_sampled) {
    std::vector<SampleHour> sample;
    for (int period = 0; period < grid.periods; ++period) {
        first_sampled.push_back(static_cast<int>(sample.size()));
        std::ranges::copy(sample_hours(system, grid.hours(period), hours_each), std::back_inserter(sample));
    }
    first_sampled.push_back(static_cast<int>(sample.size()));
    return sample;
}

bool is_within(const Outage& part, const Outage& whole) {
    return std::ranges::includes(whole.branches, part.branches) &&
           std::ranges::includes(whole.generators, part.generators) &&
           std::ranges::includes(whole.links, part.links);
}

} // namespace

OutageAssessor::OutageAssessor(const PowerSystem& system, std::span<const Contingency> contingencies,
                               PeriodGrid grid, int sampled_hours)
    : contingencies_(contingencies), grid_(grid),
      sample_(sample_periods(system, grid, sampled_hours, first_sampled_)),
      sampled_system_(system_of_hours(system, sample_)), engine_(system, contingencies),
      sampled_engine_(sampled_system_, contingencies, engine_) {}

OutageAssessor::Totals OutageAssessor::add_up(const RiskBlock& block, HourRange hours,
                                              bool is_sampled) const {
    const std::size_t width = contingencies_.size();
    Totals totals{.consequence = std::vector<double>(width)};
    for (int hour = hours.first; hour < hours.end(); ++hour) {
        const double weight = is_sampled ? sample_[hour].weight : 1;
        const auto add = [&](double& sum, double value) {
            totals.failed_cells += std::isnan(value) ? 1 : 0;
            sum += std::isnan(value) ? 0 : weight * value;
        };
        const std::size_t row = hour - block.hours.first;
        add(totals.cost, block.base_cost[row]);
        totals.load_lost_mw.push_back(block.base_load_lost_mw[row]);
        for (std::size_t contingency = 0; contingency < width; ++contingency) {
            add(totals.consequence[contingency], block.consequence[row * width + contingency]);
        }
    }
    return totals;
}

OutageEffect OutageAssessor::compare(const Totals& before, const Totals& after, const Outage& outage) const {
    OutageEffect effect{after.cost - before.cost, 0, after.failed_cells > before.failed_cells};
    for (std::size_t hour = 0; hour < after.load_lost_mw.size(); ++hour) {
        effect.insecure |= after.load_lost_mw[hour] > before.load_lost_mw[hour] + least_lost_load_mw;
    }
    for (std::size_t index = 0; index < contingencies_.size(); ++index) {
        if (const Contingency& other = contingencies_[index]; !is_within(other.outage, outage)) {
            effect.added_risk += other.probability * (after.consequence[index] - before.consequence[index]);
        }
    }
    // Each is the difference of two large sums.
    constexpr double rounding = 1e-4;
    for (double* amount : {&effect.cost, &effect.added_risk}) {
        *amount = std::abs(*amount) < rounding ? 0 : *amount;
    }
    return effect;
}

Bytes OutageAssessor::baseline(int period) const {
    const HourRange all = grid_.hours(period);
    const HourRange some = sampled(period, period + 1);
    ByteWriter out;
    for (const Totals& totals :
         {add_up(engine_.assess(all), all, false), add_up(sampled_engine_.assess(some), some, true)}) {
        out.put(totals.cost);
        out.put(totals.failed_cells);
        out.put_list(totals.load_lost_mw);
        out.put_list(totals.consequence);
    }
    return std::move(out).finish();
}

void OutageAssessor::set_baselines(const std::vector<Bytes>& by_period) {
    for (const Bytes& bytes : by_period) {
        ByteReader in(bytes);
        for (std::vector<Totals>* list : {&full_baseline_, &sampled_baseline_}) {
            list->push_back(
                {in.get<double>(), in.get<std::int64_t>(), in.get_list<double>(), in.get_list<double>()});
        }
    }
}

std::vector<double> OutageAssessor::consequence(int contingency) const {
    return column(full_baseline_, [&](const Totals& totals) { return totals.consequence[contingency]; });
}

std::int64_t OutageAssessor::failed_cells() const {
    std::int64_t count = 0;
    for (const Totals& totals : full_baseline_) {
        count += totals.failed_cells;
    }
    return count;
}

OutageEffect OutageAssessor::measure(int period, const Outage& outage) const {
    const HourRange hours = grid_.hours(period);
    const std::vector<PlannedOutage> planned{{hours, outage}};
    return compare(full_baseline_[period], add_up(engine_.assess_around(hours, planned), hours, false),
                   outage);
}

std::vector<OutageEffect> OutageAssessor::estimate(const Outage& outage) const {
    std::vector<OutageEffect> effects;
    for (int first = 0, end = 1; first < grid_.periods; first = end++) {
        while (end < grid_.periods && sampled(first, end).count < sampled_engine_.block_hours()) {
            ++end;
        }
        const std::vector<PlannedOutage> planned{{sampled(first, end), outage}};
        const RiskBlock block = sampled_engine_.assess_around(planned.front().hours, planned);
        for (int period = first; period < end; ++period) {
            effects.push_back(
                compare(sampled_baseline_[period], add_up(block, sampled(period, period + 1), true), outage));
        }
    }
    return effects;
}

} // namespace gridrisk
