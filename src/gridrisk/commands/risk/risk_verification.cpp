#include "gridrisk/commands/risk/risk_verification.hpp"

#include "gridrisk/core/random.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/dispatch/plain_hour.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/packing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>

namespace gridrisk {
namespace {

constexpr double relative_tolerance = 1e-5;

struct NamedCell : CheckedCell {
    std::string_view name; ///< Of its contingency.
};

const ResultTable<NamedCell> cell_table{
    {"/risk/verified", Shape::rows, "The cells that `--verify` solved again with the plain LP."},
    {{"hour", "1", "The hour, from 1.", [](const NamedCell& cell) { return cell.hour + 1; }},
     {"contingency", "text", "The contingency.", &NamedCell::name},
     {"agrees", "1", "Whether both values are within tolerance of the plain LP's.", &NamedCell::agrees},
     {"base_cost", "$/h", "The intact hour's cost in the result.", &NamedCell::base_cost},
     {"consequence", "$/h", "The consequence in the result.", &NamedCell::consequence},
     {"plain_base_cost", "$/h", "The intact hour's cost by the plain LP.", &NamedCell::plain_base_cost},
     {"plain_consequence", "$/h",
      "The consequence by the plain LP; where the rules allow several, the nearest to the result's.",
      &NamedCell::plain_consequence}}};

double absolute_tolerance(Severity severity) {
    constexpr double of_cost = 0.5;    // $/h
    constexpr double of_others = 0.01; // MW, or a thousandth of a rating.
    return severity == Severity::cost ? of_cost : of_others;
}

bool within_tolerance(double value, double reference, Severity severity) {
    if (std::isnan(value) || std::isnan(reference)) {
        return std::isnan(value) && std::isnan(reference);
    }
    return std::abs(value - reference) <=
           absolute_tolerance(severity) + relative_tolerance * std::abs(reference);
}

/// A uniform sample of a stream of cells: each draws a lot seeded by its place, and the lowest lots stay.
class Reservoir {
public:
    explicit Reservoir(std::int64_t capacity) : capacity_(capacity) {}

    void offer(const CheckedCell& cell) {
        const std::uint64_t place =
            static_cast<std::uint64_t>(cell.hour) << 32U | static_cast<std::uint32_t>(cell.contingency);
        const std::uint64_t lot = Random(place).next();
        if (std::ssize(kept_) == capacity_) {
            if (lot > kept_.top().lot) {
                return;
            }
            kept_.pop();
        }
        kept_.push({lot, cell});
    }

    /// Moves one cell, if any is left.
    void deal(std::vector<CheckedCell>& hand) {
        if (!kept_.empty()) {
            hand.push_back(kept_.top().cell);
            kept_.pop();
        }
    }

private:
    struct Entry {
        std::uint64_t lot;
        CheckedCell cell;

        bool operator<(const Entry& other) const { return lot < other.lot; }
    };

    std::int64_t capacity_;
    std::priority_queue<Entry> kept_;
};

enum Kind { costly, costless, failed };

Kind kind_of(double consequence, Severity severity) {
    if (std::isnan(consequence)) {
        return failed;
    }
    return std::abs(consequence) > absolute_tolerance(severity) ? costly : costless;
}

std::vector<CheckedCell> draw_cells(const ResultReader& result, Severity severity, std::int64_t count) {
    const DatasetReader table = result.dataset("/risk/consequence");
    const std::vector<std::int64_t> hours = result.dataset("/risk/hour").integers();
    const std::vector<double> base_costs = result.dataset("/risk/base_cost").numbers();
    count = std::min(count, static_cast<std::int64_t>(table.rows() * table.columns()));

    std::array reservoirs{Reservoir(count), Reservoir(count), Reservoir(count)};
    const std::size_t band = table.band_rows();
    for (std::size_t first = 0; first < table.rows() && count > 0; first += band) {
        const std::vector<double> values = table.numbers(first, std::min(band, table.rows() - first));
        for (std::size_t at = 0; at < values.size(); ++at) {
            const std::size_t row = first + at / table.columns();
            reservoirs[kind_of(values[at], severity)].offer({static_cast<std::int32_t>(hours[row] - 1),
                                                             static_cast<std::int32_t>(at % table.columns()),
                                                             base_costs[row], values[at]});
        }
    }

    constexpr std::array turns{costly, costless, costly, failed, costly, costly, costless, costly};
    std::vector<CheckedCell> sample;
    for (std::size_t turn = 0; std::ssize(sample) < count; ++turn) {
        reservoirs[turns[turn % turns.size()]].deal(sample);
    }
    std::ranges::sort(sample, {},
                      [](const CheckedCell& cell) { return std::pair(cell.hour, cell.contingency); });
    return sample;
}

/// Reads one table's rows for hours that never fall, so that no band is inflated twice.
void read_rows(const ResultReader& result, const std::string& path, CellSample& sample,
               std::vector<double> ClaimedDispatch::*field) {
    const DatasetReader table = result.dataset(path);
    const std::int64_t first_hour = result.dataset("/risk/hour").integers(0, 1).front() - 1;
    const std::size_t band = table.band_rows();
    std::vector<double> values;
    std::size_t band_end = 0;
    for (CellSample::Hour& dispatch : sample.dispatches) {
        const auto row = static_cast<std::size_t>(dispatch.hour - first_hour);
        if (row >= band_end) {
            const std::size_t first = row - row % band;
            band_end = std::min(first + band, table.rows());
            values = table.numbers(first, band_end - first);
        }
        const auto stored = std::span(values).subspan(row % band * table.columns(), table.columns());
        (dispatch.*field).assign(stored.begin(), stored.end());
    }
}

} // namespace

bool CheckedCell::agrees() const {
    return plain_status != DispatchStatus::unsolved && !wrong_dispatch &&
           within_tolerance(base_cost, plain_base_cost, Severity::cost) &&
           within_tolerance(consequence, plain_consequence, severity);
}

CellSample sample_cells(const ResultReader& result, const PowerSystem& system, std::int64_t count) {
    CellSample sample{draw_cells(result, system.rules.severity, count), {}};
    if (depends_on_intact_dispatch(system.rules)) {
        for (const CheckedCell& cell : sample.cells) {
            if (sample.dispatches.empty() || sample.dispatches.back().hour != cell.hour) {
                sample.dispatches.push_back({{}, cell.hour});
            }
        }
        read_rows(result, "/risk/dispatch_mw", sample, &ClaimedDispatch::output_mw);
        read_rows(result, "/risk/flow_mw", sample, &ClaimedDispatch::flow_mw);
        if (!system.network.links.empty()) {
            read_rows(result, "/risk/link_flow_mw", sample, &ClaimedDispatch::link_flow_mw);
        }
    }
    return sample;
}

CheckedCell solve_again(const RiskLayout& layout, const CellSample& sample, std::size_t index) {
    CheckedCell cell = sample.cells[index];
    PlainHour hour(layout.system, layout.contingencies, cell.hour);
    if (!sample.dispatches.empty()) {
        const auto stored =
            std::ranges::lower_bound(sample.dispatches, cell.hour, {}, &CellSample::Hour::hour);
        cell.wrong_dispatch = hour.status() == DispatchStatus::optimal && !hour.adopt(*stored);
    }
    const AllowedConsequence allowed = hour.mean_consequence(layout.contingencies[cell.contingency]);
    cell.severity = layout.system.rules.severity;
    cell.plain_status = allowed.status;
    cell.plain_base_cost = hour.cost();
    cell.plain_consequence = allowed.nearest_to(cell.consequence);
    return cell;
}

std::vector<CheckedCell> verify_cells(Run& run, const RiskLayout& layout, std::int64_t count) {
    CellSample sample;
    on_first_rank([&] { sample = sample_cells(run.file().reader(), layout.system, count); });
    sample = unpack<CellSample>(broadcast(pack(sample)));
    std::vector<CheckedCell> checked;
    run.fan_out(
        {std::ssize(sample.cells), std::ssize(sample.cells), "cells verified"},
        [&](std::int64_t cell) { return pack(solve_again(layout, sample, cell)); },
        [&](const TaskResult& cell) {
            checked.push_back(cell.failed() ? sample.cells[cell.report.task]
                                            : unpack<CheckedCell>(cell.bytes));
        });
    run.end_phase("verify");
    return checked;
}

Output verification_output(const RiskLayout& layout, std::span<const CheckedCell> cells) {
    constexpr auto right = TextTable::right;
    constexpr std::size_t rows_shown = 10;
    const std::string units = severity_words(layout.system.rules.severity).consequence_units;
    TextTable table = cell_text_table({{"consequence (" + units + ")", right},
                                       {"plain LP", right},
                                       {"intact $/h", right},
                                       {"plain LP", right},
                                       {"note"}});
    std::size_t mismatches = 0;
    for (const CheckedCell& cell : cells) {
        if (!cell.agrees() && mismatches++ < rows_shown) {
            const bool is_unsolved = cell.plain_status == DispatchStatus::unsolved;
            table.add_row(layout.cell_row(
                cell.hour, cell.contingency,
                {with_commas(cell.consequence, 2),
                 is_unsolved ? "unsolved" : with_commas(cell.plain_consequence, 2),
                 with_commas(cell.base_cost, 2), with_commas(cell.plain_base_cost, 2),
                 cell.wrong_dispatch ? "the intact dispatch is infeasible or not of least cost" : ""}));
        }
    }
    const auto named = [&](const CheckedCell& cell) {
        return NamedCell{cell, layout.contingencies[cell.contingency].name};
    };
    Output output{{cell_table.of(cells, named).in_units(units, {"consequence", "plain_consequence"})}};
    if (mismatches > 0) {
        output.failure = fmt::format("MISMATCH with the plain LP in {} of {}", mismatches,
                                     counted(cells.size(), "verified cell"));
        output.text = table.section(output.failure, mismatches);
    } else if (!cells.empty()) {
        output.text =
            fmt::format("\nVerified {} against the plain LP: no mismatch.\n", counted(cells.size(), "cell"));
    }
    return output;
}

const TableSchema* verification_table() {
    return &cell_table;
}

} // namespace gridrisk
