#pragma once

#include "gridrisk/commands/loading/transformer_table.hpp"

#include <functional>

namespace gridrisk {

class ResultReader;
struct TimeStamp;

/// What each transformer of a fleet carries in each of some consecutive hours.
struct TransformerFlows {
    std::vector<std::int32_t> hours; ///< From 1.
    std::vector<std::string> times;  ///< By hour; each may be empty.
    std::vector<std::string> labels; ///< By transformer, as the source calls it; each may be empty.
    int steps_per_hour = 1;
    std::size_t band_hours = 0; ///< How many hours to ask for at a time.
    /// Of `count` hours, step by step, in per unit of each rating; NaN where a dispatch failed.
    std::function<std::vector<double>(std::size_t first, std::size_t count)> load_pu;

    /// The start of each hour; none unless all have dates.
    std::vector<TimeStamp> dated_times() const;
};

// These throw `InputError`, as when the source lacks a transformer.

/// The intact flows of a `risk` result.
TransformerFlows read_risk_flows(const ResultReader& result, const TransformerTable& fleet,
                                 double power_factor);

/// The place of each transformer among the `branches` of `source`.
std::vector<std::size_t> find_branches(const TransformerTable& fleet,
                                       const std::vector<std::string>& branches, const std::string& source);

/// A series with a column for each transformer, at its own step: MVA, unless the header has another unit. MW
/// go with a column of Mvar, or else with the `power_factor`, if the study gives one.
TransformerFlows read_measured_flows(TextFile file, const TransformerTable& fleet,
                                     std::optional<double> power_factor, InputLog& log);

/// Throws `InputError` for a load that no transformer could carry.
void check_load(const OilTransformer& unit, double load_pu, const std::function<SourceLine()>& where);

/// The air's temperature in each step of `flows`: by instant if both have dates, and else by the hour's
/// number. Times that have no offset from UTC take `utc_offset_hours`, if given. Throws `InputError`.
std::vector<double> read_ambient_series(TextFile file, const TransformerFlows& flows,
                                        std::optional<double> utc_offset_hours, InputLog& log);

} // namespace gridrisk
