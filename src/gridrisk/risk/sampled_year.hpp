#pragma once

#include "gridrisk/grid/failure_process.hpp"
#include "gridrisk/risk/risk_engine.hpp"

#include <cstdint>
#include <span>

namespace gridrisk {

/// With a process's name, all that its random numbers depend on.
struct HistoryKey {
    std::uint64_t seed = 0;
    int year = 0;
    std::int64_t sample = 0;
};

/// The spells, within `hours`, in which each process is out at the start of the hour. It begins in its
/// stationary state, so in every hour it is out with the probability `OutageRate::unavailability`.
std::vector<PlannedOutage> draw_history(std::span<const FailureProcess> processes, HourRange hours,
                                        const HistoryKey& key);

/// Less lost load than this is the solver's rounding.
constexpr double least_lost_load_mw = 1e-4;

/// Sums over the hours of one history. They leave failed hours out.
struct SampleSums {
    double cost = 0; ///< $, with lost load at VOLL.
    double energy_not_served_mwh = 0;
    std::int32_t loss_of_load_hours = 0;
    std::int32_t loss_of_load_events = 0; ///< Runs of consecutive such hours.
    std::int64_t failed_hours = 0;
};

struct HourLoss {
    std::int64_t hour = 0;
    double mw = 0;
};

struct SampledYear {
    SampleSums sums;
    std::vector<HourLoss> losses;
};

/// Dispatches each hour around the outages of `history`. Threads may call it at the same time.
SampledYear dispatch_history(const RiskEngine& engine, HourRange hours,
                             std::span<const PlannedOutage> history);

} // namespace gridrisk
