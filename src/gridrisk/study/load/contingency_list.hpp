#pragma once

#include "gridrisk/io/contingency_file.hpp"
#include "gridrisk/io/rate_table.hpp"
#include "gridrisk/study/load/study_source.hpp"

namespace gridrisk {

/// The outages that the `contingencies` keys select, with their labels but no probabilities. `entries` are
/// those of `contingencies.file`. The rates of
/// breaker failures join `rates`. Throws `InputError`.
std::vector<Contingency> list_contingencies(const StudySource& source, const Network& network,
                                            std::vector<ListedOutage> entries, RateTable& rates);

/// The single branches of the list, in the order of the case, if their pairs are to be screened.
std::vector<Contingency> list_pair_candidates(const StudySource& source, std::span<const Contingency> list);

} // namespace gridrisk
