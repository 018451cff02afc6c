#pragma once

#include "gridrisk/grid/failure_process.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/table.hpp"

#include <map>

namespace gridrisk {

/// The columns that `read_rate` reads, after `others`.
ColumnSpecs with_rate_columns(ColumnSpecs others);

struct ListedRate {
    OutageRate rate;
    SourceLine where;
};

/// By `outage_name`.
using RateTable = std::map<std::string, ListedRate>;

/// A row's `failures_per_year` and `repair_hours`. Throws `InputError`.
OutageRate read_rate(const Table& table, int row);

/// Reads `element,failures_per_year,repair_hours` rows. Throws `InputError`.
RateTable read_rate_table(TextFile file, const Network& network, InputLog& log);

} // namespace gridrisk
