#include "gridrisk/commands/risk/hourly_risk.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/result/result_tables.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace gridrisk {
namespace {

using use::drawn;

constexpr std::size_t failures_kept = 5;
constexpr std::size_t reason_width = 200;
const Contingency intact{"intact", {}, {}};

struct TimedHour {
    int hour;
    std::string time;
};

const ResultTable<TimedHour> hour_table{
    {"/risk", Shape::rows, "The hours that were assessed.", {}, drawn},
    {{"hour", "1", "The hour in the study, from 1.", &TimedHour::hour},
     {"time", "text", "Its time in the profiles, if they have times.", &TimedHour::time}}};

const ResultTable<Contingency> contingency_table{
    {"/risk", Shape::rows, "The contingencies; with several years, those of any year.", {}, drawn},
    {{"contingency", "text", "Its elements, joined by `+`.", &Contingency::name},
     {"label", "text", "The input's name for them, or their buses.", &Contingency::label},
     {"probability", "1", "The probability that they are out in an hour.", &Contingency::probability}}};

const TableSchema hourly_table{
    {"/risk", Shape::rows,
     "The intact dispatch of each hour, and its cells: one for each contingency. A cell is the mean over the "
     "repair, and is NaN if it has no feasible dispatch.",
     "", 0, "/risk/hour"},
    {{"base_cost", "$/h", "The least cost of the intact hour."},
     {"base_load_lost_mw", "MW", "The load that the intact hour sheds.", {drawn}},
     {"hourly_risk", "$", "Probability times consequence, summed over the contingencies.", {drawn}},
     {"consequence",
      "$/h",
      "The least cost after the contingency less that of the intact hour, or 0 if that is negative. Another "
      "`rules.severity` changes its units and those of every risk.",
      {.across = "/risk/contingency"}},
     {"load_lost_mw",
      "MW",
      "The load lost beyond what the intact hour loses, as float32; 0 where the consequence is 0.",
      {.across = "/risk/contingency"}},
     {"binding_branch",
      "1",
      "The row of the branch whose limit drives the larger part of the consequence; below 0 for an "
      "interface, and 0 for none.",
      {.across = "/risk/contingency"}},
     {"dispatch_mw", "MW", "Each generator's intact output.", {.across = "/network/generators/element"}},
     {"price",
      "$/MWh",
      "Each bus's intact LMP: the cost of one more MW there.",
      {.across = "/network/buses/bus"}},
     {"flow_mw",
      "MW",
      "Each branch's intact flow, from `from_bus` to `to_bus`.",
      {.across = "/network/branches/element"}},
     {"link_flow_mw", "MW", "The same for each HVDC link.", {.across = "/network/links/element"}}}};

const ResultTable<ListedFailure> failure_table{
    {"/risk/failed", Shape::rows, "The cells that have no value, and are left out of the sums.", {}, drawn},
    {{"hour", "1", "The hour, from 1.", [](const ListedFailure& cell) { return cell.hour + 1; }},
     {"contingency", "text", "The contingency, or `intact` for a whole hour.", &ListedFailure::contingency},
     {"reason", "text", "`infeasible`, `unsolved`, or `error:` and a message.", &ListedFailure::reason}}};

/// A dataset of `hourly_table`, and one block's rows of it.
struct HourlyBand {
    const char* name;
    ValueType type;
    ChunkGrid grid;
    std::span<const std::byte> values;
    const char* units; ///< If they depend on the severity.
};

std::vector<HourlyBand> hourly_bands(const RiskLayout& layout, const RiskBlock& block,
                                     const BlockSums& sums) {
    if (!layout.has_file) {
        return {};
    }
    using enum ValueType;
    const auto band = [&](const char* name, ValueType type, std::size_t columns, const auto& values,
                          const char* units = nullptr) {
        return HourlyBand{name, type, ChunkGrid(layout.hours.count, columns, layout.block_hours),
                          std::as_bytes(std::span(values)), units};
    };
    const Network& network = layout.system.network;
    const std::size_t cells = layout.contingencies.size();
    const SeverityWords words = severity_words(layout.system.rules.severity);
    std::vector bands{band("base_cost", float64, 1, block.base_cost),
                      band("base_load_lost_mw", float64, 1, block.base_load_lost_mw),
                      band("hourly_risk", float64, 1, sums.risk_by_hour, words.risk_units),
                      band("consequence", float64, cells, block.consequence, words.consequence_units),
                      band("load_lost_mw", float32, cells, block.load_lost_mw),
                      band("binding_branch", int32, cells, block.binding_branch),
                      band("dispatch_mw", float64, network.generators.size(), block.dispatch_mw),
                      band("price", float64, network.buses.size(), block.price),
                      band("flow_mw", float64, network.branches.size(), block.flow_mw)};
    if (!network.links.empty()) {
        bands.push_back(band("link_flow_mw", float64, network.links.size(), block.link_flow_mw));
    }
    return bands;
}

RiskBlock failed_block(const RiskLayout& layout, HourRange hours) {
    constexpr double nan = std::numeric_limits<double>::quiet_NaN();
    const Network& network = layout.system.network;
    const std::size_t count = hours.count;
    RiskBlock block;
    block.hours = hours;
    block.base_cost.assign(count, nan);
    block.base_load_lost_mw.assign(count, nan);
    block.dispatch_mw.assign(count * network.generators.size(), nan);
    block.price.assign(count * network.buses.size(), nan);
    block.flow_mw.assign(count * network.branches.size(), nan);
    block.link_flow_mw.assign(count * network.links.size(), nan);
    block.consequence.assign(count * layout.contingencies.size(), nan);
    block.load_lost_mw.assign(block.consequence.size(), std::numeric_limits<float>::quiet_NaN());
    block.binding_branch.assign(block.consequence.size(), 0);
    block.lasting_excess.assign(layout.contingencies.size(), 0);
    for (int hour = hours.first; hour < hours.end(); ++hour) {
        block.failed.push_back({hour, FailedCell::intact, DispatchStatus::unsolved});
    }
    return block;
}

/// A block's cells in both parts of a repair, which one job after the other weighs by its repair times.
class SolvedBlock {
public:
    explicit SolvedBlock(RepairParts parts) : parts_(std::move(parts)) {}

    const RiskBlock& mean_over_repairs(std::vector<double> shares, bool is_last) {
        const bool depends_on_shares = !parts_.lasting.empty();
        if (!mean_ || (depends_on_shares && shares != shares_)) {
            const bool is_needed_again = depends_on_shares && !is_last;
            mean_ = over_repairs(is_needed_again ? parts_.first : std::exchange(parts_.first, {}),
                                 parts_.lasting, shares);
            shares_ = std::move(shares);
        }
        if (is_last) {
            parts_ = {}; // Packing needs the memory.
        }
        return *mean_;
    }

private:
    RepairParts parts_;
    std::optional<RiskBlock> mean_;
    std::vector<double> shares_; ///< Those of `mean_`.
};

} // namespace

HourRange RiskLayout::block(std::int64_t index) const {
    const int first = hours.first + static_cast<int>(index) * block_hours;
    return {first, std::min(block_hours, hours.end() - first)};
}

std::vector<std::string> RiskLayout::cell_row(int hour, int contingency,
                                              std::vector<std::string> values) const {
    values.insert(values.begin(),
                  {std::to_string(hour + 1), system.profiles.time(hour), contingencies[contingency].name});
    values.push_back(contingencies[contingency].label);
    return values;
}

TextTable cell_text_table(std::vector<TextTable::Column> values) {
    values.insert(values.begin(), {{"hour", TextTable::right}, {"time"}, {"contingency"}});
    values.push_back({"label"});
    return TextTable(std::move(values));
}

std::vector<std::size_t> riskiest(const std::vector<double>& risks, std::size_t count) {
    std::vector<std::size_t> order = rank_by_risk(risks);
    order.resize(std::min(order.size(), count));
    std::erase_if(order, [&](std::size_t place) { return risks[place] <= 0; });
    return order;
}

RiskTotals assess_hours(Run& run, const RiskLayout& layout, const std::string& key,
                        const std::function<RepairParts(HourRange)>& solve, double switching_cost) {
    std::optional<BlockCollector> collector;
    on_first_rank(
        [&] { collector.emplace(layout.has_file ? &run.file() : nullptr, layout, switching_cost); });
    const SharedTask task{
        key, [&](std::int64_t block) -> std::any { return SolvedBlock(solve(layout.block(block))); },
        [&](std::int64_t, std::any& solved, bool is_last) {
            const RiskBlock& block = std::any_cast<SolvedBlock&>(solved).mean_over_repairs(
                emergency_shares(layout.system.rules, layout.contingencies), is_last);
            return pack_risk_block(layout, block, is_last);
        }};
    run.fan_out({layout.block_count(), layout.hours.count, "hours", layout.block_hours}, task,
                [&](const TaskResult& block) {
                    if (block.failed()) {
                        collector->add_failed(block.reason());
                    } else {
                        collector->add(block.bytes);
                    }
                });
    RiskTotals totals;
    on_first_rank([&] {
        run.work()["cells_solved"] += collector->cells_solved();
        totals = collector->finish();
    });
    return totals;
}

Bytes pack_risk_block(const RiskLayout& layout, const RiskBlock& block, bool counts_as_work) {
    const BlockSums sums = sum_block(block, column(layout.contingencies, &Contingency::probability));
    const std::vector<HourlyBand> bands = hourly_bands(layout, block, sums);
    ByteWriter out;
    out.reserve(std::transform_reduce(bands.begin(), bands.end(), std::size_t{0}, std::plus(),
                                      [](const HourlyBand& band) { return band.values.size(); }));
    out.put(block.counts);
    out.put(counts_as_work);
    out.put_list(block.failed);
    out.put_list(block.base_cost);
    out.put(sums.beside_risk);
    out.put_list(sums.risk_by_contingency);
    if (layout.has_file) {
        out.put_list(block.lasting_excess);
        out.put_list(sums.risk_by_hour);
        out.put_list(block.base_load_lost_mw);
    }
    for (const HourlyBand& band : bands) {
        pack_band(band.grid, band.values, band.type == ValueType::float64 ? 8 : 4, out);
    }
    return std::move(out).finish();
}

BlockCollector::BlockCollector(ResultWriter* file, const RiskLayout& layout, double switching_cost)
    : layout_(layout) {
    totals_.production_cost = switching_cost;
    totals_.cumulative.resize(layout.contingencies.size());
    if (file == nullptr) {
        return;
    }
    totals_.lasting_excess = totals_.cumulative;
    std::vector<int> hours(layout.hours.count);
    std::iota(hours.begin(), hours.end(), layout.hours.first);
    write_sheet(*file, hour_table.of(hours, [&](int hour) {
        return TimedHour{hour + 1, layout.system.profiles.time(hour)};
    }));
    write_sheet(*file, contingency_sheet(layout.contingencies));
    for (const HourlyBand& band : hourly_bands(layout, {}, {})) {
        DatasetInfo info = hourly_table.dataset(band.name);
        info.units = band.units != nullptr ? band.units : info.units;
        datasets_.push_back(file->add_banded(info, band.type, band.grid));
    }
    std::size_t name_width = intact.name.size();
    for (const Contingency& contingency : layout.contingencies) {
        name_width = std::max(name_width, contingency.name.size());
    }
    failed_.emplace(*file, failure_table.none(), std::vector{name_width, reason_width});
}

void BlockCollector::add(std::span<const std::byte> packed_block, const std::string& unsolved_reason) {
    const HourRange hours = layout_.block(blocks_added_++);
    ByteReader in(packed_block);
    const auto counts = in.get<SolveCounts>();
    totals_.counts += counts;
    cells_solved_ += in.get<bool>() ? counts.solved : 0;
    add_failures(in.get_list<FailedCell>(), unsolved_reason);
    for (const double cost : in.get_list<double>()) {
        totals_.production_cost += std::isnan(cost) ? 0 : cost;
    }
    totals_ += in.get<Expectation>();
    const auto add_to = [&](std::vector<double>& sums) {
        std::ranges::transform(sums, in.get_list<double>(), sums.begin(), std::plus());
    };
    add_to(totals_.cumulative);
    if (layout_.has_file) {
        add_to(totals_.lasting_excess);
        std::ranges::copy(in.get_list<double>(), std::back_inserter(totals_.hourly_risk));
        std::ranges::copy(in.get_list<double>(), std::back_inserter(totals_.base_load_lost_mw));
    }
    for (BandedDataset& dataset : datasets_) {
        dataset.write_band(hours.first - layout_.hours.first, in);
    }
}

void BlockCollector::add_failed(const std::string& reason) {
    add(pack_risk_block(layout_, failed_block(layout_, layout_.block(blocks_added_))), "error: " + reason);
}

void BlockCollector::add_failures(const std::vector<FailedCell>& cells, const std::string& unsolved_reason) {
    std::vector<ListedFailure> rows;
    for (const FailedCell& cell : cells) {
        const bool is_whole_hour = cell.contingency == FailedCell::intact;
        totals_.failed_hours += is_whole_hour ? 1 : 0;
        totals_.failed_cells += is_whole_hour ? std::ssize(layout_.contingencies) : 1;
        const Contingency& lost = is_whole_hour ? intact : layout_.contingencies[cell.contingency];
        rows.push_back({cell.hour, lost.name, lost.label,
                        cell.status == DispatchStatus::infeasible ? "infeasible" : unsolved_reason});
        if (totals_.failures++ < failures_kept) {
            totals_.first_failures.push_back(rows.back());
        }
    }
    if (failed_) {
        failed_->append(failure_table.of(rows));
    }
}

RiskTotals BlockCollector::finish() {
    // While a dataset that was written as one chunk is open, HDF5 1.10 reads that chunk without its filters.
    datasets_.clear();
    totals_.total_risk = std::accumulate(totals_.cumulative.begin(), totals_.cumulative.end(), 0.0);
    return std::move(totals_);
}

Sheet contingency_sheet(std::span<const Contingency> contingencies) {
    return contingency_table.of(contingencies);
}

std::vector<const TableSchema*> hourly_risk_tables() {
    return {&hour_table, &contingency_table, &hourly_table, &failure_table};
}

} // namespace gridrisk
