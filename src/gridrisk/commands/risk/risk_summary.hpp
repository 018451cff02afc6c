#pragma once

#include "gridrisk/commands/risk/base_losses.hpp"
#include "gridrisk/commands/risk/hourly_risk.hpp"
#include "gridrisk/commands/risk/pair_screen.hpp"

namespace gridrisk {

/// What adds up over the years.
struct RiskSums : Expectation {
    Severity severity = Severity::cost;
    std::int64_t hours = 0;
    std::int64_t failed_cells = 0;
    std::int64_t failed_hours = 0;
    std::int64_t verified = 0;
    std::int64_t mismatches = 0;
    std::vector<Contingency> contingencies = {}; ///< In the order in which they were first met.
    std::vector<double> cumulative = {};         ///< The risk of each.
    std::string failure = {};                    ///< The first, for `Output::failure`.

    void add(const RiskSums& more);
};

/// What is kept of a year once it is written.
struct YearRisk : RiskSums {
    StudyYear year;
    BaseLosses base_losses;
};

YearRisk sum_year(const StudyYear& year, const RiskLayout& layout, const RiskTotals& totals);

/// The tables and the summary of one year. `basis` is a text on what the figures rest on.
Output year_output(const std::string& name, const RiskLayout& layout, const RiskTotals& totals,
                   const YearRisk& year, const PairScreen& screen, const std::string& basis);
/// Those of several years together.
Output years_output(const std::string& name, std::span<const YearRisk> years);
/// All that a sweep keeps of either.
Output swept_output(std::span<const YearRisk> years);

std::vector<const TableSchema*> risk_summary_tables();

} // namespace gridrisk
