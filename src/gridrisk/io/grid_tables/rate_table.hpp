#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/failure_process.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <map>

namespace gridrisk {

struct ListedRate {
    OutageRate rate;
    SourceLine where;
};

/// By `outage_name`.
using RateTable = std::map<std::string, ListedRate>;

/// Reads `element,failures_per_year,repair_hours` rows. Throws `InputError`.
RateTable read_rate_table(TextFile file, const Network& network, InputLog& log);

/// The elements that trip together when any of some breakers fails.
struct BreakerGroup {
    Contingency contingency; ///< Labelled with the breakers' names.
    ListedRate rate;
};

/// Reads `breaker,element,failures_per_year,repair_hours` rows. Breakers that trip the same elements become
/// one group, whose failures and hours out are the sums of theirs. Throws `InputError`.
std::vector<BreakerGroup> read_breaker_table(TextFile file, const Network& network, InputLog& log);

} // namespace gridrisk
