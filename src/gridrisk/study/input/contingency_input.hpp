#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/io/rate_table.hpp"
#include "gridrisk/study/input/study_source.hpp"

#include <unordered_set>

namespace gridrisk {

/// With `contingencies.file`, the single outages that are not asked for default to none, and the subsystems
/// to a .sub file of the same name beside it.
void settle_contingency_defaults(Settings& settings);

/// The outages of `contingencies.file`, in its order, but for those whose names are `taken`. The rates that
/// the file implies join `rates`. Throws `InputError`.
std::vector<Contingency> read_contingency_file(const StudySource& source, const Network& network,
                                               std::unordered_set<std::string>& taken, RateTable& rates);

} // namespace gridrisk
