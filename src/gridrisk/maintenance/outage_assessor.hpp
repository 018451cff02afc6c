#pragma once

#include "gridrisk/parallel/bytes.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "gridrisk/risk/sample_hours.hpp"

namespace gridrisk {

/// Equal periods from the study's first hour.
struct PeriodGrid {
    int periods = 0;
    int hours_each = 0;

    HourRange hours(int period) const { return {period * hours_each, hours_each}; }
};

/// What a planned outage does to a period.
struct OutageEffect {
    double cost = 0;       ///< The rise in the cost of dispatch.
    double added_risk = 0; ///< The rise in the risk of the other contingencies. It may be negative.
    /// More load is lost before any contingency, or an hour or a contingency is left with no dispatch.
    bool insecure = false;

    bool breaks(double max_risk) const { return insecure || added_risk > max_risk * (1 + 1e-9) + 1e-6; }
};

/// Runs the hourly engine with planned outages in place. After `set_baselines`, threads may call it at the
/// same time.
class OutageAssessor {
public:
    /// Collective, as is the destructor. The first two arguments must outlive it.
    OutageAssessor(const PowerSystem& system, std::span<const Contingency> contingencies, PeriodGrid grid,
                   int sampled_hours);

    const PeriodGrid& grid() const { return grid_; }

    /// A period with nothing planned. A pure function, for `set_baselines`.
    Bytes baseline(int period) const;
    void set_baselines(const std::vector<Bytes>& by_period);

    /// By period: a contingency's consequences summed over the hours.
    std::vector<double> consequence(int contingency) const;
    /// Cells of the baseline that have no value, and are left out of the sums.
    std::int64_t failed_cells() const;

    /// From every hour of the period.
    OutageEffect measure(int period, const Outage& outage) const;
    /// By period, from the sampled hours of each.
    std::vector<OutageEffect> estimate(const Outage& outage) const;

private:
    /// Sums over a period's hours, each with its weight.
    struct Totals {
        double cost = 0;
        std::int64_t failed_cells = 0;
        std::vector<double> load_lost_mw = {}; ///< By hour.
        std::vector<double> consequence = {};  ///< By contingency.
    };

    Totals add_up(const RiskBlock& block, HourRange hours, bool is_sampled) const;
    OutageEffect compare(const Totals& before, const Totals& after, const Outage& outage) const;
    HourRange sampled(int first_period, int end_period) const {
        return {first_sampled_[first_period], first_sampled_[end_period] - first_sampled_[first_period]};
    }

    std::span<const Contingency> contingencies_;
    PeriodGrid grid_;
    std::vector<int> first_sampled_; ///< By period: a place in `sample_`.
    std::vector<SampleHour> sample_;
    PowerSystem sampled_system_;
    RiskEngine engine_;
    RiskEngine sampled_engine_;
    std::vector<Totals> full_baseline_;
    std::vector<Totals> sampled_baseline_;
};

} // namespace gridrisk
