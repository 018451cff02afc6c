#include "gridrisk/io/grid_tables/rate_table.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/element_cell.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <set>

namespace gridrisk {
namespace {

ColumnSpecs with_rate_columns(ColumnSpecs others) {
    others.push_back({"failures_per_year", {"failure rate", "outage rate", "outages per year"}});
    others.push_back({"repair_hours", {"repair time", "mttr", "mean time to repair", "repair duration"}});
    return others;
}

OutageRate read_rate(const Table& table, int row) {
    constexpr double largest = 1e6;
    return {table.number_within(row, "failures_per_year", 0, largest),
            table.number_within(row, "repair_hours", 0, largest)};
}

OutageRate either(OutageRate first, OutageRate second) {
    const double failures = first.failures_per_year + second.failures_per_year;
    const double hours_out =
        first.failures_per_year * first.repair_hours + second.failures_per_year * second.repair_hours;
    return {failures, failures > 0 ? hours_out / failures : 0};
}

} // namespace

RateTable read_rate_table(TextFile file, const Network& network, InputLog& log) {
    const Table table(std::move(file), with_rate_columns({"element"}), log);

    RateTable rates;
    table.for_each_row([&](int row) {
        const SourceLine where = table.where(row, table.column("element"));
        const Contingency listed = read_element_cell(table, row, network);
        const OutageRate rate = read_rate(table, row);
        const auto [earlier, is_new] = rates.emplace(outage_name(listed.outage), ListedRate{rate, where});
        if (!is_new) {
            throw InputError(where, fmt::format("{} has a rate already, on line {}; expected one",
                                                named_in_message(listed.outage, network),
                                                earlier->second.where.line));
        }
    });
    return rates;
}

std::vector<BreakerGroup> read_breaker_table(TextFile file, const Network& network, InputLog& log) {
    const Table table(std::move(file), with_rate_columns({"breaker", "element"}), log);
    std::vector<BreakerGroup> groups;
    std::map<std::string, std::size_t> group_of_outage;
    std::set<std::string> names;
    table.for_each_row([&](int row) {
        Contingency tripped = read_element_cell(table, row, network);
        require_in_service(tripped.outage, network, table.where(row));
        if (tripped.outage.size() < 2) {
            throw table.bad_cell(row, "element", "two or more elements joined by +");
        }
        tripped.label = table.text(row, "breaker");
        if (tripped.label.empty() || !names.insert(folded(tripped.label)).second) {
            throw table.bad_cell(row, "breaker", "a name of its own for each breaker");
        }
        const OutageRate rate = read_rate(table, row);
        const auto [place, is_new] = group_of_outage.emplace(outage_name(tripped.outage), groups.size());
        if (is_new) {
            groups.push_back({std::move(tripped), {rate, table.where(row)}});
        } else {
            BreakerGroup& group = groups[place->second];
            group.contingency.label += " or " + tripped.label;
            group.rate.rate = either(group.rate.rate, rate);
        }
    });
    return groups;
}

} // namespace gridrisk
