#pragma once

#include "gridrisk/grid/failure_process.hpp"
#include "gridrisk/io/rate_table.hpp"
#include "gridrisk/io/settings.hpp"

namespace gridrisk {

/// An outage in `rates` has its own probability. Any other has the product of its elements', each from
/// `rates` or else from the rate for its kind.
void set_probabilities(std::span<Contingency> contingencies, const Network& network, const RateTable& rates,
                       const Settings& settings, InputLog& log);

/// What causes these outages: one process for each outage in `rates`, and one for each element of any other.
std::vector<FailureProcess> list_failures(std::span<const Contingency> contingencies, const Network& network,
                                          const RateTable& rates, const Settings& settings);

} // namespace gridrisk
