#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/grid_tables/rate_table.hpp"
#include "gridrisk/io/network/contingency_file.hpp"
#include "gridrisk/study/load/study_source.hpp"

#include <unordered_set>

namespace gridrisk {

/// The contingencies that the `contingencies` keys select, with their labels but no probabilities. `entries`
/// are those of `contingencies.file`. The rates of breaker failures join `rates`. Throws `InputError`.
std::vector<Contingency> list_contingencies(const StudySource& source, const Network& network,
                                            std::vector<ListedOutage> entries, RateTable& rates);

/// The single branches of the list, in the order of the case, if their pairs are to be screened.
std::vector<Contingency> list_pair_candidates(const StudySource& source, std::span<const Contingency> list);

/// With `contingencies.file`, the single contingencies that are not asked for default to none, and the
/// subsystems to a .sub file of the same name beside it.
void settle_contingency_defaults(Settings& settings);

/// The entries of `contingencies.file`, if there is one. The network gains a switch for each load and shunt
/// that they take out. Throws `InputError`.
std::vector<ListedOutage> read_contingency_file(const StudySource& source, PowerSystem& system);

} // namespace gridrisk
