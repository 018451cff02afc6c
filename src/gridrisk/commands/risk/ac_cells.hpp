#pragma once

#include "gridrisk/commands/risk/ac_risk.hpp"
#include "gridrisk/opf/redispatch_hour.hpp"
#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

struct ChosenCell {
    std::int32_t hour = 0;
    std::int32_t contingency = 0;
    double dc_consequence = 0;
};

/// A cell over its repair. The status and the violation are those of the part that weighs more, or that
/// failed.
struct AcRepair {
    AcCell ac;
    double first_consequence = std::nan("");
    double lasting_consequence = std::nan("");
};

struct PricedCell : ChosenCell, AcRepair {};

struct PricedHour {
    std::int32_t hour = 0;
    AcIntactHour intact;
};

/// Every cell of `ac.hours`, and the `ac.riskiest_cells` of the DC result; by hour, then contingency.
std::vector<ChosenCell> choose_ac_cells(const ResultReader& result, const Study& study, HourRange hours);

/// Writes `/risk/ac` and `/risk/ac_hours`.
void write_ac_cells(ResultWriter& file, const Study& study, const std::vector<PricedCell>& cells,
                    const std::vector<PricedHour>& hours);

AcRiskBrief ac_brief(const Study& study, const std::vector<PricedCell>& cells, std::size_t hours);

} // namespace gridrisk
