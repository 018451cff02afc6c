#include "gridrisk/commands/simulate/simulation.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/lasting_outages.hpp"
#include "gridrisk/risk/sampled_year.hpp"

#include <algorithm>
#include <utility>

namespace gridrisk {
namespace {

/// Short samples go together, so that a task outweighs its messages.
constexpr int least_hours_in_task = 2000;

} // namespace

SimulationTotals& SimulationTotals::operator+=(const SimulationTotals& year) {
    for (std::size_t quantity = 0; quantity < estimates.size(); ++quantity) {
        estimates[quantity] += year.estimates[quantity];
    }
    hours += year.hours;
    samples_with_loss += year.samples_with_loss;
    failed_hours += year.failed_hours;
    error = error.empty() ? year.error : error;
    return *this;
}

Outcomes SimulationTotals::outcomes() const {
    Outcomes outcomes;
    for (std::size_t index = 0; const SampledQuantity& quantity : sampled_quantities) {
        const MeanEstimate& estimate = estimates[index++];
        outcomes.numbers.push_back({quantity.name, quantity.units, estimate.mean});
        outcomes.numbers.push_back(
            {quantity.name + std::string("_se"), quantity.units, estimate.standard_error});
    }
    outcomes.numbers.push_back({"samples_with_loss", "1", static_cast<double>(samples_with_loss)});
    outcomes.numbers.push_back({"failed", "1", static_cast<double>(failed_hours)});
    if (failed_hours > 0) {
        outcomes.failure = counted(failed_hours, "sampled hour") + " with no dispatch, left out of the sums" +
                           (error.empty() ? "" : "; error: " + error);
    }
    return outcomes;
}

std::vector<std::string> relax_for_simulation(PowerSystem& system) {
    std::vector<std::string> changes;
    if (system.rules.commitment == CommitmentMethod::scheduled) {
        changes.emplace_back(
            "simulate makes no commitment: every unit that is not out may run anywhere from 0 to "
            "its maximum, with its no-load cost spread over its output, and no start-up cost.");
    }
    if (system.rules.preventive) {
        changes.emplace_back("simulate dispatches for the outages that have happened, not preventively.");
    }
    system.rules = lasting_rules(system.rules);
    return changes;
}

YearSimulation::YearSimulation(const Study& study, const RiskEngine& engine, HourRange hours)
    : study_(study), engine_(engine), hours_(hours),
      samples_per_task_(std::max(least_hours_in_task / hours.count, 1)), losses_by_hour_(hours.count),
      lost_mw_by_hour_(hours.count) {
    totals_.hours = hours.count;
}

std::int64_t YearSimulation::samples_in(std::int64_t task) const {
    return std::min(samples_per_task_, study_.sampling.samples - task * samples_per_task_);
}

Bytes YearSimulation::run(std::int64_t task) const {
    const Sampling& sampling = study_.sampling;
    ByteWriter out;
    for (std::int64_t offset = 0; offset < samples_in(task); ++offset) {
        const HistoryKey key{sampling.seed, study_.years.front().number, task * samples_per_task_ + offset};
        const SampledYear year =
            dispatch_history(engine_, hours_, draw_history(sampling.failures, hours_, key));
        out.put(year.sums);
        out.put_list(year.losses);
    }
    return std::move(out).finish();
}

std::vector<SampleSums> YearSimulation::take(const TaskResult& result) {
    std::vector<SampleSums> samples(samples_in(result.report.task));
    if (result.failed()) {
        constexpr double nan = std::numeric_limits<double>::quiet_NaN();
        std::ranges::fill(samples, SampleSums{nan, nan, 0, 0, hours_.count});
        totals_.failed_hours += std::ssize(samples) * hours_.count;
        totals_.error = totals_.error.empty() ? result.reason() : totals_.error;
        return samples;
    }
    ByteReader in(result.bytes);
    for (SampleSums& sums : samples) {
        sums = in.get<SampleSums>();
        ++samples_taken_;
        totals_.failed_hours += sums.failed_hours;
        totals_.samples_with_loss += sums.loss_of_load_hours > 0 ? 1 : 0;
        for (std::size_t quantity = 0; quantity < means_.size(); ++quantity) {
            means_[quantity].add(sampled_quantities[quantity].of(sums));
        }
        for (const HourLoss& loss : in.get_list<HourLoss>()) {
            losses_by_hour_[loss.hour - hours_.first] += 1;
            lost_mw_by_hour_[loss.hour - hours_.first] += loss.mw;
        }
    }
    return samples;
}

SimulationTotals YearSimulation::totals() const {
    SimulationTotals totals = totals_;
    std::ranges::transform(means_, totals.estimates.begin(), &SampleMean::estimate);
    return totals;
}

std::vector<double> YearSimulation::per_sample(std::vector<double> sums) const {
    for (double& sum : sums) {
        sum /= static_cast<double>(samples_taken_);
    }
    return sums;
}

} // namespace gridrisk
