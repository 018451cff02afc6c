#include "gridrisk/commands/risk/ac_risk.hpp"

#include "gridrisk/commands/flow/ac_contingencies.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/hour_names.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"
#include "gridrisk/opf/redispatch_hour.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/study/load/study_years.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

using use::drawn;

constexpr auto right = TextTable::right;
constexpr std::size_t rows_shown = 10;
/// Each task solves its intact hour again, so that none needs another's result.
constexpr std::size_t most_cells_per_task = 32;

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

struct PricedHour : AcIntactHour {
    std::int32_t hour = 0;
};

struct CellRow : PricedCell, NamedViolation {
    std::string_view name; ///< Of its contingency.
};

struct AcTotals {
    std::size_t hours = 0;
    std::size_t cells = 0;
    double risk = 0;
    double dc_risk = 0;
    std::size_t holds = 0;
    std::size_t redispatched = 0;
    std::size_t restored = 0;
    std::size_t failed = 0;
};

const ResultTable<CellRow> cell_table{
    {"/risk/ac", Shape::rows,
     "The cells that were priced on the AC network, each with its worst violation before redispatch."},
    with_violation<CellRow>(
        {{"hour", "1", "The hour, from 1.", [](const CellRow& cell) { return cell.hour + 1; }, drawn},
         {"contingency", "text", "The contingency.", &CellRow::name, drawn},
         {"status", "text",
          "`holds` if the power flow keeps every limit and nothing is lost, `redispatched` if it does not, "
          "and `restored` if it has no solution before the OPF. The cell has no value if this is "
          "`infeasible`, `unsolved` or `no_intact_dispatch`.",
          [](const CellRow& cell) { return cell_status_name(cell.ac.status); }, drawn},
         {"consequence", "$/h", "The rise in least cost, as a mean over the repair.",
          [](const CellRow& cell) { return cell.ac.consequence; }, drawn},
         {"first_consequence", "$/h", "That in the emergency hours.", &CellRow::first_consequence, drawn},
         {"lasting_consequence", "$/h", "That in the rest of the repair.", &CellRow::lasting_consequence,
          drawn},
         {"dc_consequence", "$/h", "The consequence in the DC model.", &CellRow::dc_consequence, drawn},
         {"load_lost_mw", "MW", "The load lost beyond what the intact hour loses.",
          [](const CellRow& cell) { return cell.ac.load_lost_mw; }, drawn}})};

const ResultTable<PricedHour> hour_table{
    {"/risk/ac_hours", Shape::rows, "The intact AC OPF of each hour that has such a cell."},
    {{"hour", "1", "The hour, from 1.", [](const PricedHour& each) { return each.hour + 1; }},
     {"base_cost", "$/h", "Its least cost.", &PricedHour::cost},
     {"losses_mw", "MW", "The network's losses.", &PricedHour::losses_mw},
     {"base_load_lost_mw", "MW", "The load that it sheds.", &PricedHour::load_lost_mw}}};

const ResultTable<AcTotals> total_table{
    {"", Shape::single, "The cells that were priced on the AC network; null without the AC mode.", "/ac"},
    {{"hours", "h", "The hours that have such a cell.", &AcTotals::hours},
     {"cells", "1", "The cells.", &AcTotals::cells},
     {"risk", "$", "Probability times consequence, summed over them.", &AcTotals::risk},
     {"dc_risk", "$", "The same cells' risk in the DC model.", &AcTotals::dc_risk},
     {"holds", "1", "The cells whose status is `holds`.", &AcTotals::holds},
     {"redispatched", "1", "The cells whose status is `redispatched`.", &AcTotals::redispatched},
     {"restored", "1", "The cells whose status is `restored`.", &AcTotals::restored},
     {"failed", "1", "The cells that have no value, and are left out of both risks.", &AcTotals::failed}}};

std::vector<std::uint8_t> whole_hours(const Study& study, HourRange hours) {
    const std::optional<std::vector<int>> listed = listed_hours(study, "ac.hours");
    std::vector<std::uint8_t> is_whole(hours.count, !listed && study.settings->text("ac.hours") == "all");
    for (const int hour : listed.value_or(std::vector<int>())) {
        if (hour < hours.first || hour >= hours.end()) {
            const Profiles& profiles = study.system.profiles;
            throw InputError(study.settings->where("ac.hours"),
                             fmt::format("ac.hours lists {}; expected one of this run's {}",
                                         hour_name(profiles, hour), hours_name(profiles, hours)));
        }
        is_whole[hour - hours.first] = 1;
    }
    return is_whole;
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

/// Every cell of `ac.hours`, and the `ac.riskiest_cells` of the DC result; by hour, then contingency.
std::vector<ChosenCell> choose_cells(const ResultReader& result, const Study& study,
                                     const RiskLayout& layout) {
    const HourRange hours = layout.hours;
    const std::vector<std::uint8_t> is_whole = whole_hours(study, hours);
    RiskiestCells largest(layout.contingencies, study.settings->whole_number("ac.riskiest_cells"));
    std::vector<ChosenCell> cells;
    const DatasetReader table = result.dataset("/risk/consequence");
    const std::size_t width = layout.contingencies.size();
    for (std::size_t first = 0; width > 0 && first < table.rows(); first += table.band_rows()) {
        const std::vector<double> band =
            table.numbers(first, std::min(table.band_rows(), table.rows() - first));
        for (std::size_t at = 0; at < band.size(); ++at) {
            const std::size_t row = first + at / width;
            const ChosenCell cell{hours.first + static_cast<int>(row), static_cast<int>(at % width),
                                  band[at]};
            largest.consider(cell);
            if (is_whole[row] != 0) {
                cells.push_back(cell);
            }
        }
    }
    std::ranges::copy_if(largest.trimmed(), std::back_inserter(cells),
                         [&](const ChosenCell& cell) { return is_whole[cell.hour - hours.first] == 0; });
    std::ranges::sort(cells, {},
                      [](const ChosenCell& cell) { return std::pair(cell.hour, cell.contingency); });
    return cells;
}

std::vector<std::span<const ChosenCell>> cut_into_tasks(std::span<const ChosenCell> cells) {
    std::vector<std::span<const ChosenCell>> tasks;
    while (!cells.empty()) {
        std::size_t count = 1;
        while (count < std::min(cells.size(), most_cells_per_task) &&
               cells[count].hour == cells.front().hour) {
            ++count;
        }
        tasks.push_back(cells.first(count));
        cells = cells.subspan(count);
    }
    return tasks;
}

AcRepair over_both_parts(double share, const AcCell& first, const AcCell& lasting) {
    const bool shows_lasting =
        std::isnan(lasting.consequence) || (1 - share) * lasting.consequence > share * first.consequence;
    AcRepair repair{shows_lasting ? lasting : first, first.consequence, lasting.consequence};
    repair.ac.consequence = over_repair(share, first.consequence, lasting.consequence);
    repair.ac.load_lost_mw = over_repair(share, first.load_lost_mw, lasting.load_lost_mw);
    return repair;
}

Bytes price_cells(const Settings& settings, const RiskLayout& layout, std::span<const ChosenCell> cells) {
    const PowerSystem& system = layout.system;
    const std::optional<double> violation_price = settings.has_value("ac.violation_price")
                                                      ? std::optional(settings.number("ac.violation_price"))
                                                      : std::nullopt;
    AcHour hour(system, cells.front().hour, violation_price);
    std::optional<AcHour> lasting_hour;
    const bool only_splits_differ = only_splits_last_differently(system);
    ByteWriter out;
    out.put(hour.intact());
    for (const ChosenCell& cell : cells) {
        const Contingency& contingency = layout.contingencies[cell.contingency];
        const double share = emergency_share(system.rules, contingency.repair_hours);
        const AcCell first = hour.price(contingency.outage);
        if (share == 1 || std::isnan(first.consequence) ||
            (only_splits_differ && !hour.splits(contingency.outage))) {
            out.put(AcRepair{first, first.consequence, first.consequence});
            continue;
        }
        if (!lasting_hour) {
            lasting_hour.emplace(lasting_system(system), cell.hour, violation_price);
        }
        out.put(over_both_parts(share, first, lasting_hour->price(contingency.outage)));
    }
    return std::move(out).finish();
}

AcTotals add_up(const RiskLayout& layout, std::span<const PricedCell> cells, std::size_t hours) {
    AcTotals totals{hours, cells.size()};
    for (const PricedCell& cell : cells) {
        totals.holds += cell.ac.status == AcCellStatus::holds ? 1 : 0;
        totals.redispatched += cell.ac.status == AcCellStatus::redispatched ? 1 : 0;
        totals.restored += cell.ac.status == AcCellStatus::restored ? 1 : 0;
        if (std::isnan(cell.ac.consequence)) {
            ++totals.failed;
        } else {
            const double probability = layout.contingencies[cell.contingency].probability;
            totals.risk += probability * cell.ac.consequence;
            totals.dc_risk += std::isnan(cell.dc_consequence) ? 0 : probability * cell.dc_consequence;
        }
    }
    return totals;
}

std::string riskiest_section(const RiskLayout& layout, std::span<const PricedCell> cells) {
    const std::vector<double> risks = column(cells, [&](const PricedCell& cell) {
        return std::isnan(cell.ac.consequence)
                   ? 0
                   : layout.contingencies[cell.contingency].probability * cell.ac.consequence;
    });
    TextTable table = cell_text_table({{"AC $/h", right}, {"DC $/h", right}, {"before redispatch"}});
    for (const std::size_t place : riskiest(risks, rows_shown)) {
        const PricedCell& cell = cells[place];
        table.add_row(layout.cell_row(cell.hour, cell.contingency,
                                      {with_commas(cell.ac.consequence), with_commas(cell.dc_consequence),
                                       violation_text(layout.system.network, cell.ac.worst)}));
    }
    return table.section("Riskiest AC cells");
}

std::string failure_section(const RiskLayout& layout, std::span<const PricedCell> cells) {
    TextTable table = cell_text_table({{"reason"}, {"before redispatch"}});
    std::size_t failed = 0;
    for (const PricedCell& cell : cells) {
        if (std::isnan(cell.ac.consequence) && failed++ < rows_shown) {
            table.add_row(layout.cell_row(cell.hour, cell.contingency,
                                          {std::string(cell_status_name(cell.ac.status)),
                                           violation_text(layout.system.network, cell.ac.worst)}));
        }
    }
    return table.section("FAILED: " + counted(failed, "AC cell") + ", left out of the sums", failed);
}

Output ac_output(const Settings& settings, const RiskLayout& layout, std::span<const PricedCell> cells,
                 std::span<const PricedHour> hours) {
    const AcTotals totals = add_up(layout, cells, hours.size());
    const auto row_of = [&](const PricedCell& cell) {
        return CellRow{
            cell, {layout.system.network, cell.ac.worst}, layout.contingencies[cell.contingency].name};
    };
    Output output{
        {cell_table.of(cells, row_of), hour_table.of(hours), total_table.of_one(totals)},
        fmt::format("\nOn the AC network, {} in {} carry a risk of ${}, against ${} in the DC model.\n"
                    "{} hold, {} are redispatched, and {} have no power flow until they are.\n",
                    counted(totals.cells, "cell"), counted(totals.hours, "hour"), with_commas(totals.risk, 2),
                    with_commas(totals.dc_risk, 2), totals.holds, totals.redispatched, totals.restored)};
    output.text += riskiest_section(layout, cells) + failure_section(layout, cells);
    if (totals.failed > 0) {
        output.failure = counted(totals.failed, "AC cell has", "AC cells have") + " no value";
        if (!settings.has_value("ac.violation_price")) {
            output.text += "ac.violation_price prices the limits that no redispatch can keep.\n";
        }
    }
    return output;
}

} // namespace

std::vector<StudyKey> ac_risk_keys() {
    using enum KeyType;
    return {
        {"ac.hours",
         rows,
         "none",
         "",
         "The hours in which `risk` also prices every contingency on the AC network: a list of hours from "
         "1, times, dates and ranges; or `\"all\"` or `\"none\"`.",
         {},
         "all|none"},
        {"ac.riskiest_cells",
         whole_number,
         "0",
         "",
         "`risk` also prices this many cells on the AC network: those with the largest probability times "
         "consequence in the DC model.",
         {0, 1e8}},
        {"ac.violation_price",
         number,
         {},
         "$/h per p.u.",
         "The price of passing a voltage limit, a rating or an interface's limit in a cell on the AC "
         "network. Without it those limits are hard.",
         {.least = 0, .most = 1e12, .excludes_least = true}}};
}

std::vector<const TableSchema*> ac_risk_tables() {
    return {&cell_table, &hour_table, &total_table};
}

bool asks_for_ac_risk(const Settings& settings) {
    const std::optional<std::vector<std::string>> hours = settings.items("ac.hours");
    return settings.whole_number("ac.riskiest_cells") > 0 ||
           (hours ? !hours->empty() : settings.text("ac.hours") == "all");
}

void check_ac_risk(const Study& study, HourRange hours) {
    const Settings& settings = *study.settings;
    if (!asks_for_ac_risk(settings)) {
        return;
    }
    if (study.system.rules.severity != Severity::cost) {
        throw InputError(
            settings.where("rules.severity"),
            "the AC mode (ac.hours, ac.riskiest_cells) prices cells; expected rules.severity = \"cost\"");
    }
    if (study.system.rules.preventive) {
        throw InputError(settings.where("rules.preventive"),
                         "the AC mode (ac.hours, ac.riskiest_cells) has no preventive dispatch; expected "
                         "rules.preventive = false");
    }
    whole_hours(study, hours);
}

Output assess_ac_cells(Run& run, const Study& study, const RiskLayout& layout) {
    const Settings& settings = *study.settings;
    if (!asks_for_ac_risk(settings)) {
        return {{total_table.none()}};
    }
    std::vector<ChosenCell> cells;
    on_first_rank([&] { cells = choose_cells(run.file().reader(), study, layout); });
    cells = unpack<std::vector<ChosenCell>>(broadcast(pack(cells)));
    const std::vector<std::span<const ChosenCell>> tasks = cut_into_tasks(cells);

    std::vector<PricedCell> priced;
    std::vector<PricedHour> intact;
    const auto take = [&](const TaskResult& result) {
        const std::span<const ChosenCell> own = tasks[result.report.task];
        ByteReader in(result.bytes);
        const PricedHour hour{result.failed() ? AcIntactHour() : in.get<AcIntactHour>(), own.front().hour};
        if (intact.empty() || intact.back().hour != hour.hour) {
            intact.push_back(hour);
        }
        for (const ChosenCell& cell : own) {
            priced.push_back(
                {cell, result.failed() ? AcRepair{{AcCellStatus::unsolved}} : in.get<AcRepair>()});
        }
    };
    run.fan_out(
        {std::ssize(tasks), std::ssize(tasks), "groups of AC cells"},
        [&](std::int64_t task) { return price_cells(settings, layout, tasks[task]); }, take);
    Output output;
    on_first_rank([&] { output = ac_output(settings, layout, priced, intact); });
    run.end_phase("ac");
    return output;
}

} // namespace gridrisk
