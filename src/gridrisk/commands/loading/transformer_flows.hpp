#pragma once

#include "gridrisk/commands/loading/transformer_table.hpp"

#include <functional>

namespace gridrisk {

struct TimeStamp;

/// What each transformer of a fleet carries in each of some consecutive hours.
struct TransformerFlows {
    std::vector<std::int32_t> hours; ///< From 1.
    std::vector<std::string> times;  ///< By hour; each may be empty.
    std::vector<std::string> labels; ///< By transformer, as the source calls it; each may be empty.
    int steps_per_hour = 1;
    std::size_t band_hours = 0; ///< How many hours to ask for at a time.
    /// Of `count` hours, step by step, in per unit of each rating; NaN where a dispatch failed. For the main
    /// thread only. Throws `InputError` for a load that no transformer could carry.
    std::function<std::vector<double>(std::size_t first, std::size_t count)> load_pu;

    /// The start of each hour; none unless all have dates.
    std::vector<TimeStamp> dated_times() const;
};

// These throw `InputError`, as when the source lacks a transformer.

/// The intact flows of a `risk` result, which stay in the file until they are asked for.
TransformerFlows read_risk_flows(const std::filesystem::path& result, const TransformerTable& fleet,
                                 double power_factor);

/// A series with a column for each transformer, at its own step: MVA, unless the header has another unit. MW
/// go with a column of Mvar, or else with the `power_factor`, if the study gives one.
TransformerFlows read_measured_flows(TextFile file, const TransformerTable& fleet,
                                     std::optional<double> power_factor, InputLog& log);

/// Throws `InputError` for a load that no transformer could carry.
void check_load(const OilTransformer& unit, double load_pu, const std::function<SourceLine()>& where);

} // namespace gridrisk
