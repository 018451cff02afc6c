#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/commands/risk/ac_cells.hpp"
#include "gridrisk/commands/flow/ac_contingencies.hpp"
#include "gridrisk/study/run/json_text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace gridrisk {
namespace {

constexpr auto right = TextTable::right;
constexpr std::size_t rows_shown = 10;

using Cells = std::vector<const PricedCell*>;

std::string riskiest_section(const Study& study, Cells priced) {
    const auto risk_of = [&](const PricedCell* cell) {
        return study.contingencies[cell->contingency].probability * cell->ac.consequence;
    };
    std::erase_if(priced, [&](const PricedCell* cell) { return risk_of(cell) <= 0; });
    std::ranges::stable_sort(priced, std::greater(), risk_of);
    TextTable table(
        {{"hour", right}, {"outage"}, {"AC $/h", right}, {"DC $/h", right}, {"before redispatch"}});
    for (const PricedCell* cell : std::span(priced).first(std::min(priced.size(), rows_shown))) {
        table.add_row({std::to_string(cell->hour + 1), study.contingencies[cell->contingency].name,
                       with_commas(cell->ac.consequence), with_commas(cell->dc_consequence),
                       violation_text(study.system.network, cell->ac.worst)});
    }
    return table.section("Riskiest AC cells");
}

std::string failure_section(const Study& study, const Cells& failed) {
    TextTable table({{"hour", right}, {"outage"}, {"reason"}, {"before redispatch"}});
    for (const PricedCell* cell : std::span(failed).first(std::min(failed.size(), rows_shown))) {
        table.add_row({std::to_string(cell->hour + 1), study.contingencies[cell->contingency].name,
                       std::string(cell_status_name(cell->ac.status)),
                       violation_text(study.system.network, cell->ac.worst)});
    }
    const std::string hint = failed.empty() || study.settings->has_value("ac.violation_price")
                                 ? ""
                                 : "ac.violation_price prices the limits that no redispatch can keep.\n";
    return table.section("FAILED: " + counted(failed.size(), "AC cell") + ", left out of the sums",
                         failed.size()) +
           hint;
}

} // namespace

AcRiskBrief ac_brief(const Study& study, const std::vector<PricedCell>& cells, std::size_t hours) {
    Cells priced;
    Cells failed;
    double risk = 0;
    double dc_risk = 0;
    for (const PricedCell& cell : cells) {
        (std::isnan(cell.ac.consequence) ? failed : priced).push_back(&cell);
    }
    for (const PricedCell* cell : priced) {
        const double probability = study.contingencies[cell->contingency].probability;
        risk += probability * cell->ac.consequence;
        dc_risk += std::isnan(cell->dc_consequence) ? 0 : probability * cell->dc_consequence;
    }
    const auto count = [&](AcCellStatus status) {
        return std::ranges::count(cells, status, [](const PricedCell& cell) { return cell.ac.status; });
    };
    const std::string headline = fmt::format(
        "\nOn the AC network, {} in {} carry a risk of ${}, against ${} in the DC model.\n"
        "{} hold, {} are redispatched, and {} have no power flow until they are.\n",
        counted(cells.size(), "cell"), counted(hours, "hour"), with_commas(risk, 2), with_commas(dc_risk, 2),
        count(AcCellStatus::holds), count(AcCellStatus::redispatched), count(AcCellStatus::restored));
    const nlohmann::ordered_json json{{"hours", hours},
                                      {"cells", cells.size()},
                                      {"risk", risk},
                                      {"dc_risk", dc_risk},
                                      {"holds", count(AcCellStatus::holds)},
                                      {"redispatched", count(AcCellStatus::redispatched)},
                                      {"restored", count(AcCellStatus::restored)},
                                      {"failed", failed.size()}};
    return {headline + riskiest_section(study, priced) + failure_section(study, failed), json_text(json),
            std::ssize(failed)};
}

} // namespace gridrisk
