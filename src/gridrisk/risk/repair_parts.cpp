#include "gridrisk/risk/repair_parts.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// By hour and column of `lasting`, why a cell has no value. A failed intact hour is the reason for its row.
std::vector<DispatchStatus> statuses_of(const RiskBlock& lasting, std::size_t columns) {
    std::vector<DispatchStatus> statuses(lasting.failed.empty() ? 0 : lasting.consequence.size());
    for (const FailedCell& cell : lasting.failed) {
        const auto row = std::span(statuses).subspan((cell.hour - lasting.hours.first) * columns, columns);
        std::ranges::fill(cell.contingency == FailedCell::intact ? row : row.subspan(cell.contingency, 1),
                          cell.status);
    }
    return statuses;
}

/// A cell has a value only if both parts have one.
void join(const LastingCells& cells, std::span<const double> shares, RiskBlock& first) {
    const RiskBlock& lasting = cells.block;
    const std::size_t columns = cells.places.size();
    const std::size_t width = shares.size();
    const std::vector<DispatchStatus> statuses = statuses_of(lasting, columns);
    for (int hour = lasting.hours.first; hour < lasting.hours.end(); ++hour) {
        for (std::size_t column = 0; column < columns; ++column) {
            const int place = cells.places[column];
            const std::size_t from = (hour - lasting.hours.first) * columns + column;
            const std::size_t to = (hour - first.hours.first) * width + place;
            const double early = first.consequence[to];
            const double late = lasting.consequence[from];
            const double w = shares[place];
            if (w == 1 || std::isnan(early) || (early == 0 && late == 0 && first.added_cost.empty())) {
                continue;
            }
            first.consequence[to] = over_repair(w, early, late);
            first.load_lost_mw[to] =
                static_cast<float>(over_repair(w, first.load_lost_mw[to], lasting.load_lost_mw[from]));
            if (std::isnan(late)) {
                first.failed.push_back({hour, place, statuses[from]});
                first.binding_branch[to] = 0;
                continue;
            }
            first.lasting_excess[place] += first.consequence[to] - early;
            if ((1 - w) * late >= w * early) {
                first.binding_branch[to] = lasting.binding_branch[from];
            }
            if (!first.added_cost.empty()) {
                first.added_cost[to] = over_repair(w, first.added_cost[to], lasting.added_cost[from]);
            }
        }
    }
    first.counts += lasting.counts;
}

} // namespace

std::vector<double> emergency_shares(const DispatchRules& rules, std::span<const Contingency> contingencies) {
    return column(contingencies,
                  [&](const Contingency& each) { return emergency_share(rules, each.repair_hours); });
}

RiskBlock over_repairs(RiskBlock first, std::span<const LastingCells> lasting,
                       std::span<const double> shares) {
    for (const LastingCells& cells : lasting) {
        join(cells, shares, first);
    }
    std::ranges::sort(first.failed, {}, [](const FailedCell& cell) {
        return std::pair{cell.hour, cell.contingency};
    });
    return first;
}

} // namespace gridrisk
