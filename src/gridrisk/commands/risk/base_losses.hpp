#pragma once

#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/result/sheet.hpp"
#include "gridrisk/risk/risk_engine.hpp"

namespace gridrisk {

/// Consecutive hours in which load is lost before any contingency, under the same planned outages.
struct LossSpell {
    HourRange hours;
    double energy_mwh = 0;
    std::string time;  ///< Of its first hour, if the study has times.
    std::string buses; ///< Like the cause, those of the spell's worst hour.
    std::string cause;
};

struct BaseLosses {
    std::int64_t hours = 0;
    double energy_mwh = 0;
    std::vector<LossSpell> largest; ///< The most energy first.
};

/// Finds the spells in `lost_mw`, which has a value for each of `hours`, and works out why the largest
/// happen.
BaseLosses find_base_losses(const RiskEngine& engine, const PowerSystem& system, HourRange hours,
                            std::span<const double> lost_mw);

/// Those of a result's group `risk`, such as `/risk`.
BaseLosses read_base_losses(const ResultReader& result, const std::string& risk);

/// What a summary starts with; empty if no load is lost. `when` follows the hours, as in " of year 2".
std::string base_loss_text(const BaseLosses& losses, const std::string& when = "");

std::vector<Sheet> base_loss_sheets(const BaseLosses& losses);
/// For `--json` alone, in this entry of its list `years`.
std::vector<Sheet> base_loss_sheets(const BaseLosses& losses, std::size_t year_entry);
std::vector<const TableSchema*> base_loss_tables();

} // namespace gridrisk
