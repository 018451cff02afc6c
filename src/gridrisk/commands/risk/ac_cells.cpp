#include "gridrisk/commands/risk/ac_cells.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/commands/flow/ac_contingencies.hpp"
#include "gridrisk/study/run/table_columns.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

std::vector<std::uint8_t> whole_hours(const Settings& settings, HourRange hours) {
    const std::vector<std::int64_t>* listed = settings.rows("ac.hours");
    std::vector<std::uint8_t> is_whole(hours.count, listed == nullptr && settings.text("ac.hours") == "all");
    for (const std::int64_t hour : listed != nullptr ? *listed : std::vector<std::int64_t>()) {
        is_whole.at(hour - 1 - hours.first) = 1;
    }
    return is_whole;
}

auto place_of(const ChosenCell& cell) {
    return std::pair(cell.hour, cell.contingency);
}

/// The cells with the most risk so far; on a tie, the earlier.
class RiskiestCells {
public:
    RiskiestCells(std::span<const Contingency> contingencies, std::size_t count)
        : contingencies_(contingencies), count_(count) {}

    void consider(const ChosenCell& cell) {
        if (count_ > 0 && risk_of(cell) > least_risk_) {
            kept_.push_back(cell);
            if (kept_.size() == 2 * count_) {
                least_risk_ = risk_of(trimmed().back());
            }
        }
    }

    const std::vector<ChosenCell>& trimmed() {
        std::ranges::stable_sort(kept_, std::greater(),
                                 [&](const ChosenCell& cell) { return risk_of(cell); });
        kept_.resize(std::min(kept_.size(), count_));
        return kept_;
    }

private:
    double risk_of(const ChosenCell& cell) const {
        return contingencies_[cell.contingency].probability * cell.dc_consequence;
    }

    std::span<const Contingency> contingencies_;
    std::size_t count_;
    double least_risk_ = 0;
    std::vector<ChosenCell> kept_;
};

} // namespace

std::vector<ChosenCell> choose_ac_cells(const ResultReader& result, const Study& study, HourRange hours) {
    const std::vector<std::uint8_t> is_whole = whole_hours(*study.settings, hours);
    RiskiestCells riskiest(study.contingencies, study.settings->whole_number("ac.riskiest_cells"));
    std::vector<ChosenCell> cells;
    const DatasetReader table = result.dataset("/risk/consequence");
    const std::size_t outages = study.contingencies.size();
    for (std::size_t first = 0; outages > 0 && first < table.rows(); first += table.band_rows()) {
        const std::vector<double> band =
            table.numbers(first, std::min(table.band_rows(), table.rows() - first));
        for (std::size_t at = 0; at < band.size(); ++at) {
            const std::size_t row = first + at / outages;
            const ChosenCell cell{hours.first + static_cast<int>(row), static_cast<int>(at % outages),
                                  band[at]};
            riskiest.consider(cell);
            if (is_whole[row] != 0) {
                cells.push_back(cell);
            }
        }
    }
    std::ranges::copy_if(riskiest.trimmed(), std::back_inserter(cells),
                         [&](const ChosenCell& cell) { return is_whole[cell.hour - hours.first] == 0; });
    std::ranges::sort(cells, {}, place_of);
    return cells;
}

void write_ac_cells(ResultWriter& file, const Study& study, const std::vector<PricedCell>& cells,
                    const std::vector<PricedHour>& hours) {
    TableColumns of_cells(file, "/risk/ac", cells);
    of_cells.add("hour", "1", [](const PricedCell& cell) { return cell.hour + 1; });
    of_cells.add("contingency", "text",
                 [&](const PricedCell& cell) { return study.contingencies[cell.contingency].name; });
    of_cells.add("status", "text",
                 [](const PricedCell& cell) { return std::string(cell_status_name(cell.ac.status)); });
    of_cells.add("consequence", "$/h", [](const PricedCell& cell) { return cell.ac.consequence; });
    of_cells.add("first_consequence", "$/h", &PricedCell::first_consequence);
    of_cells.add("lasting_consequence", "$/h", &PricedCell::lasting_consequence);
    of_cells.add("dc_consequence", "$/h", &PricedCell::dc_consequence);
    of_cells.add("load_lost_mw", "MW", [](const PricedCell& cell) { return cell.ac.load_lost_mw; });
    write_violations(file, "/risk/ac/hour", study.system.network,
                     column(cells, [](const PricedCell& cell) { return cell.ac.worst; }));

    TableColumns of_hours(file, "/risk/ac_hours", hours);
    of_hours.add("hour", "1", [](const PricedHour& each) { return each.hour + 1; });
    of_hours.add("base_cost", "$/h", [](const PricedHour& each) { return each.intact.cost; });
    of_hours.add("losses_mw", "MW", [](const PricedHour& each) { return each.intact.losses_mw; });
    of_hours.add("base_load_lost_mw", "MW", [](const PricedHour& each) { return each.intact.load_lost_mw; });
}

} // namespace gridrisk
