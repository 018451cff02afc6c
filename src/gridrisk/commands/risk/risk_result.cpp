#include "gridrisk/commands/risk/risk_result.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/grid/lasting_outages.hpp"
#include "gridrisk/grid/severity_words.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gridrisk {
namespace {

constexpr std::size_t reason_width = 200;
constexpr const char* by_hour = "/risk/hour";
constexpr const char* by_contingency = "/risk/contingency";
constexpr const char* by_failure = "/risk/failed/hour";
constexpr const char* intact_name = "intact";

/// A dataset with a row for each hour, and one block's rows of it.
struct HourlyTable {
    DatasetInfo info;
    ValueType type;
    std::size_t columns;
    std::span<const std::byte> band;

    std::size_t value_size() const { return type == ValueType::float64 ? 8 : 4; }
    ChunkGrid grid(const RiskLayout& layout) const {
        return {static_cast<std::size_t>(layout.hours.count), columns,
                static_cast<std::size_t>(layout.block_hours)};
    }
};

std::vector<HourlyTable> hourly_tables(const RiskLayout& layout, const RiskBlock& block,
                                       const BlockSums& sums) {
    using enum ValueType;
    const Network& network = layout.system.network;
    const std::size_t outages = layout.contingencies.size();
    const auto band = [](const auto& values) { return std::as_bytes(std::span(values)); };
    const auto series = [&](const char* path, const char* units, const std::vector<double>& values) {
        return HourlyTable{{path, units, by_hour}, float64, 1, band(values)};
    };
    const auto cells = [&](const char* path, const char* units, ValueType type, const auto& values) {
        return HourlyTable{{path, units, by_hour, by_contingency}, type, outages, band(values)};
    };
    const DatasetInfo dispatch{"/risk/dispatch_mw", "MW", by_hour, "/network/generators/element"};
    const DatasetInfo price{"/risk/price", "$/MWh", by_hour, "/network/buses/bus"};
    const DatasetInfo flow{"/risk/flow_mw", "MW", by_hour, "/network/branches/element"};
    const SeverityWords words = severity_words(layout.system.rules.severity);
    std::vector<HourlyTable> tables{
        series("/risk/base_cost", "$/h", block.base_cost),
        series("/risk/base_load_lost_mw", "MW", block.base_load_lost_mw),
        series("/risk/hourly_risk", words.risk_units, sums.risk_by_hour),
        cells("/risk/consequence", words.consequence_units, float64, block.consequence),
        cells("/risk/load_lost_mw", "MW", float32, block.load_lost_mw),
        cells("/risk/binding_branch", "1", int32, block.binding_branch),
        {dispatch, float64, network.generators.size(), band(block.dispatch_mw)},
        {price, float64, network.buses.size(), band(block.price)},
        {flow, float64, network.branches.size(), band(block.flow_mw)},
    };
    if (!network.links.empty()) {
        const DatasetInfo link_flow{"/risk/link_flow_mw", "MW", by_hour, "/network/links/element"};
        tables.push_back({link_flow, float64, network.links.size(), band(block.link_flow_mw)});
    }
    return tables;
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

void write_axes(ResultWriter& file, const RiskLayout& layout) {
    std::vector<std::int32_t> hours(layout.hours.count);
    std::iota(hours.begin(), hours.end(), layout.hours.first + 1);
    file.write({by_hour, "1"}, hours);
    file.write({"/risk/time", "text", by_hour},
               column(hours, [&](int hour) { return layout.system.profiles.time(hour - 1); }));
    file.write({by_contingency, "text"}, column(layout.contingencies, &Contingency::name));
    file.write({"/risk/label", "text", by_contingency}, column(layout.contingencies, &Contingency::label));
    file.write({"/risk/probability", "1", by_contingency},
               column(layout.contingencies, &Contingency::probability));
}

std::size_t longest_name(std::span<const Contingency> contingencies) {
    std::size_t width = std::strlen(intact_name);
    for (const Contingency& contingency : contingencies) {
        width = std::max(width, contingency.name.size());
    }
    return width;
}

void keep_if_among_worst(std::vector<HourRisk>& worst, HourRisk candidate) {
    if (candidate.risk > 0) {
        worst.insert(std::ranges::upper_bound(worst, candidate.risk, std::greater(), &HourRisk::risk),
                     candidate);
        worst.resize(std::min(worst.size(), RiskTotals::listed));
    }
}

} // namespace

HourRange RiskLayout::block(std::int64_t index) const {
    const int first = hours.first + static_cast<int>(index) * block_hours;
    return {first, std::min(block_hours, hours.end() - first)};
}

void write_expectation(ResultWriter& file, const Expectation& sums, Severity severity) {
    file.write_single({"/risk/total_risk", severity_words(severity).risk_units},
                      std::vector{sums.total_risk});
    file.write_single({"/risk/production_cost", "$"}, std::vector{sums.production_cost});
    file.write_single({"/risk/expected_cost", "$"}, std::vector{sums.expected_cost(severity)});
    file.write_single({"/risk/energy_not_served_mwh", "MWh"},
                      std::vector{sums.expected_energy_not_served_mwh(severity)});
}

std::string year_group(int year) {
    return "/year/" + std::to_string(year);
}

Bytes pack_risk_block(const RiskLayout& layout, const RiskBlock& block) {
    const BlockSums sums = sum_block(block, column(layout.contingencies, &Contingency::probability));
    const std::vector<HourlyTable> tables = hourly_tables(layout, block, sums);
    std::size_t raw_size = 0;
    for (const HourlyTable& table : tables) {
        raw_size += table.band.size();
    }

    ByteWriter out;
    out.reserve(raw_size);
    out.put(block.counts);
    out.put_list(block.failed);
    out.put_list(block.base_cost);
    out.put_list(sums.risk_by_hour);
    out.put_list(sums.risk_by_contingency);
    out.put(sums.beside_risk);
    out.put_list(block.base_load_lost_mw);
    out.put_list(block.lasting_excess);
    for (const HourlyTable& table : tables) {
        pack_band(table.grid(layout), table.band, table.value_size(), out);
    }
    return std::move(out).finish();
}

RiskResultWriter::RiskResultWriter(ResultWriter& file, const RiskLayout& layout)
    : file_(file), layout_(layout), name_width_(longest_name(layout.contingencies)),
      failed_hour_(file.add_growing({by_failure, "1"}, std::vector<std::int32_t>())),
      failed_contingency_(
          file.add_growing({"/risk/failed/contingency", "text", by_failure}, Values({}, name_width_))),
      failed_reason_(
          file.add_growing({"/risk/failed/reason", "text", by_failure}, Values({}, reason_width))) {
    write_axes(file, layout);
    for (const HourlyTable& table : hourly_tables(layout, {}, {})) {
        tables_.push_back(file.add_banded(table.info, table.type, table.grid(layout)));
    }
    totals_.cumulative.assign(layout.contingencies.size(), 0.0);
    lasting_excess_ = totals_.cumulative;
}

void RiskResultWriter::add(std::span<const std::byte> packed_block) {
    write_block(packed_block, "unsolved");
}

void RiskResultWriter::add_failed(const std::string& reason) {
    write_block(pack_risk_block(layout_, failed_block(layout_, layout_.block(blocks_written_))),
                "error: " + reason);
}

void RiskResultWriter::write_block(std::span<const std::byte> packed_block, const std::string& reason) {
    const HourRange hours = layout_.block(blocks_written_++);
    ByteReader in(packed_block);
    totals_.counts += in.get<SolveCounts>();
    record_failures(in.get_list<FailedCell>(), reason);
    for (const double cost : in.get_list<double>()) {
        totals_.production_cost += std::isnan(cost) ? 0 : cost;
    }
    for (int hour = hours.first; const double risk : in.get_list<double>()) {
        keep_if_among_worst(totals_.worst_hours, {hour++, risk});
    }
    std::ranges::transform(totals_.cumulative, in.get_list<double>(), totals_.cumulative.begin(),
                           std::plus());
    totals_ += in.get<Expectation>();
    std::ranges::copy(in.get_list<double>(), std::back_inserter(totals_.base_load_lost_mw));
    std::ranges::transform(lasting_excess_, in.get_list<double>(), lasting_excess_.begin(), std::plus());
    for (BandedDataset& table : tables_) {
        table.write_band(hours.first - layout_.hours.first, in);
    }
}

void RiskResultWriter::record_failures(const std::vector<FailedCell>& cells, const std::string& reason) {
    std::vector<std::int32_t> hours;
    std::vector<std::string> names;
    std::vector<std::string> reasons;
    for (const FailedCell& cell : cells) {
        const bool whole_hour = cell.contingency == FailedCell::intact;
        ++totals_.failures;
        totals_.failed_hours += whole_hour ? 1 : 0;
        totals_.failed_cells += whole_hour ? std::ssize(layout_.contingencies) : 1;
        hours.push_back(cell.hour + 1);
        names.push_back(whole_hour ? intact_name : layout_.contingencies[cell.contingency].name);
        reasons.push_back(cell.status == DispatchStatus::infeasible ? "infeasible" : reason);
        if (totals_.first_failures.size() < RiskTotals::listed) {
            totals_.first_failures.push_back({cell.hour, names.back(), reasons.back()});
        }
    }
    failed_hour_.append(hours);
    failed_contingency_.append(Values(names, name_width_));
    failed_reason_.append(Values(reasons, reason_width));
}

void RiskResultWriter::write_parts_of_repairs() {
    const DispatchRules& rules = layout_.system.rules;
    std::vector<double> shares;
    std::vector<double> first_hours_risks;
    for (std::size_t place = 0; const Contingency& contingency : layout_.contingencies) {
        const double as_in_first_hours =
            totals_.cumulative[place] - contingency.probability * lasting_excess_[place];
        shares.push_back(emergency_share(rules, contingency.repair_hours));
        first_hours_risks.push_back(shares.back() * std::max(as_in_first_hours, 0.0));
        totals_.first_hours_risk += first_hours_risks.back();
        ++place;
    }
    file_.write({"/risk/repair_hours", "h", by_contingency},
                column(layout_.contingencies, &Contingency::repair_hours));
    file_.write({"/risk/emergency_share", "1", by_contingency}, shares);
    file_.write({"/risk/first_hours_risk", severity_words(rules.severity).risk_units, by_contingency},
                first_hours_risks);
}

RiskTotals RiskResultWriter::finish() {
    // While a dataset that was written as one chunk is open, HDF5 1.10 reads that chunk without its filters.
    tables_.clear();
    totals_.total_risk = std::accumulate(totals_.cumulative.begin(), totals_.cumulative.end(), 0.0);
    const SeverityWords words = severity_words(layout_.system.rules.severity);
    file_.write_single({"/risk/severity", "text"}, std::vector<std::string>{words.name});
    file_.write({"/risk/cumulative", words.risk_units, by_contingency}, totals_.cumulative);
    write_expectation(file_, totals_, layout_.system.rules.severity);
    write_parts_of_repairs();

    const auto count = [&](const std::string& name, std::int64_t value) {
        file_.write_single({"/risk/counts/" + name, "1"}, std::vector{value});
    };
    count("screened", totals_.counts.screened);
    count("solved", totals_.counts.solved);
    count("pivots", totals_.counts.pivots);
    count("fallbacks", totals_.counts.fallbacks);
    count("failed", totals_.failed_cells);
    return totals_;
}

std::vector<std::size_t> rank_by_risk(const std::vector<double>& risks) {
    std::vector<std::size_t> order(risks.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t index) { return risks[index]; });
    return order;
}

} // namespace gridrisk
