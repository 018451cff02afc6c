#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/numeric/sample_mean.hpp"
#include "gridrisk/risk/sampled_year.hpp"
#include "gridrisk/study/study.hpp"

#include <array>

namespace gridrisk {

/// A sum over a sample's hours, whose mean is estimated.
struct SampledQuantity {
    const char* name;
    const char* units;
    const char* title;
    double (*of)(const SampleSums&);
};

inline constexpr std::array<SampledQuantity, 4> sampled_quantities{{
    {"cost", "$", "Cost", [](const SampleSums& sums) { return sums.cost; }},
    {"loss_of_load_hours", "h", "Loss-of-load expectation",
     [](const SampleSums& sums) -> double { return sums.loss_of_load_hours; }},
    {"loss_of_load_events", "1", "Loss-of-load events",
     [](const SampleSums& sums) -> double { return sums.loss_of_load_events; }},
    {"energy_not_served_mwh", "MWh", "Energy not served",
     [](const SampleSums& sums) { return sums.energy_not_served_mwh; }},
}};

struct SimulationTotals {
    std::array<MeanEstimate, sampled_quantities.size()> estimates;
    std::int64_t hours = 0;
    std::int64_t samples_with_loss = 0;
    std::int64_t failed_hours = 0; ///< Over all samples.
    std::string error;             ///< Of the first task that broke down.

    /// Adds another year, whose draws are independent.
    SimulationTotals& operator+=(const SimulationTotals& year);
    Outcomes outcomes() const;
};

/// Sets aside what a simulation does not follow: a commitment made for the intact system, and the preventive
/// rule. Returns a sentence for each that the study had.
std::vector<std::string> relax_for_simulation(PowerSystem& system);

/// The samples of one year, as tasks and the fold of their results.
class YearSimulation {
public:
    /// The study and the engine must outlive it.
    YearSimulation(const Study& study, const RiskEngine& engine, HourRange hours);

    std::int64_t tasks() const {
        return (study_.sampling.samples + samples_per_task_ - 1) / samples_per_task_;
    }
    std::int64_t samples_per_task() const { return samples_per_task_; }

    /// Threads may call it at the same time.
    Bytes run(std::int64_t task) const;
    /// In task order. Returns the task's samples; those of a task that broke down cost NaN.
    std::vector<SampleSums> take(const TaskResult& result);

    SimulationTotals totals() const;
    /// By hour, over the samples that were taken.
    std::vector<double> loss_of_load_probability() const { return per_sample(losses_by_hour_); }
    std::vector<double> expected_load_lost_mw() const { return per_sample(lost_mw_by_hour_); }

private:
    std::int64_t samples_in(std::int64_t task) const;
    std::vector<double> per_sample(std::vector<double> sums) const;

    const Study& study_;
    const RiskEngine& engine_;
    HourRange hours_;
    std::int64_t samples_per_task_;

    std::int64_t samples_taken_ = 0;
    std::array<SampleMean, sampled_quantities.size()> means_;
    SimulationTotals totals_;
    std::vector<double> losses_by_hour_;
    std::vector<double> lost_mw_by_hour_;
};

Sweepable sweepable_simulate();

} // namespace gridrisk
