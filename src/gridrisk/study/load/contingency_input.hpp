#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/contingency_file.hpp"
#include "gridrisk/io/rate_table.hpp"
#include "gridrisk/study/load/study_source.hpp"

#include <unordered_set>

namespace gridrisk {

/// With `contingencies.file`, the single outages that are not asked for default to none, and the subsystems
/// to a .sub file of the same name beside it.
void settle_contingency_defaults(Settings& settings);

/// The entries of `contingencies.file`, if there is one. The network gains a switch for each load and shunt
/// that they take out. Throws `InputError`.
std::vector<ListedOutage> read_contingency_file(const StudySource& source, PowerSystem& system);

/// Their outages, in order, but for those whose names are `taken`. The rates that the file implies join
/// `rates`.
std::vector<Contingency> listed_contingencies(std::vector<ListedOutage> entries, const StudySource& source,
                                              const Network& network, std::unordered_set<std::string>& taken,
                                              RateTable& rates);

} // namespace gridrisk
