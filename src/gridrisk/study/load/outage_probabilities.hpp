#pragma once

#include "gridrisk/grid/failure_process.hpp"
#include "gridrisk/io/grid_tables/rate_table.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// The time to repair in `reliability`: the contingency's own, else the shortest of its elements'.
double repair_hours_of(const Outage& outage, const Study& study);

/// Gives each contingency its time to repair, and each common cause without a rate the default one. It comes
/// before asset health changes any rate.
void settle_repairs(Study& study, RateTable& rates, InputLog& log);

/// A contingency in `rates` has its own probability. Any other has the product of its elements', each from
/// `rates` or else from the rate for its kind.
void set_probabilities(std::span<Contingency> contingencies, const Network& network, const RateTable& rates,
                       const Settings& settings, InputLog& log);

/// What causes these contingencies: one process for each contingency in `rates`, and one for each element of
/// any other.
std::vector<FailureProcess> list_failures(std::span<const Contingency> contingencies, const Network& network,
                                          const RateTable& rates, const Settings& settings);

} // namespace gridrisk
