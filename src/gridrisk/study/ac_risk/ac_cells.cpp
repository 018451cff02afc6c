#include "gridrisk/study/ac_risk/ac_cells.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/study/flow/ac_contingencies.hpp"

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
    const auto write = [&](const std::string& group, const auto& items, const std::string& name,
                           const std::string& units, auto read) {
        file.write({group + name, units, name == "hour" ? "" : group + "hour"}, column(items, read));
    };
    const std::string of_cells = "/risk/ac/";
    write(of_cells, cells, "hour", "1", [](const PricedCell& cell) { return cell.hour + 1; });
    write(of_cells, cells, "contingency", "text",
          [&](const PricedCell& cell) { return study.contingencies[cell.contingency].name; });
    write(of_cells, cells, "status", "text",
          [](const PricedCell& cell) { return std::string(cell_status_name(cell.ac.status)); });
    write(of_cells, cells, "consequence", "$/h", [](const PricedCell& cell) { return cell.ac.consequence; });
    write(of_cells, cells, "dc_consequence", "$/h", &PricedCell::dc_consequence);
    write(of_cells, cells, "load_lost_mw", "MW", [](const PricedCell& cell) { return cell.ac.load_lost_mw; });
    write_violations(file, of_cells + "hour", study.system.network,
                     column(cells, [](const PricedCell& cell) { return cell.ac.worst; }));

    const std::string of_hours = "/risk/ac_hours/";
    write(of_hours, hours, "hour", "1", [](const PricedHour& each) { return each.hour + 1; });
    write(of_hours, hours, "base_cost", "$/h", [](const PricedHour& each) { return each.intact.cost; });
    write(of_hours, hours, "losses_mw", "MW", [](const PricedHour& each) { return each.intact.losses_mw; });
    write(of_hours, hours, "base_load_lost_mw", "MW",
          [](const PricedHour& each) { return each.intact.load_lost_mw; });
}

} // namespace gridrisk
