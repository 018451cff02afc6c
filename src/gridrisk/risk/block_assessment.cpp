#include "gridrisk/risk/block_assessment.hpp"

#include "gridrisk/dispatch/plain_lp.hpp"
#include "gridrisk/dispatch/redispatcher.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"
#include "gridrisk/risk/cell_writer.hpp"
#include "gridrisk/risk/consequence.hpp"
#include "gridrisk/risk/intact_hours.hpp"
#include "gridrisk/risk/overloads.hpp"

#include <algorithm>
#include <map>

namespace gridrisk {
namespace {

/// Every outage goes through so many like hours before the next ones are taken up, so that they stay in
/// cache.
constexpr std::size_t hours_at_once = 6 * group_size;

RedispatchResult solve_by_plain_lp(const DispatchModel& model, const RiskBlock& block, int hour,
                                   const Outage& outage) {
    const std::size_t units = model.system.network.generators.size();
    const OperatingPoint point =
        solve_plain_lp(model.system, hour, outage,
                       std::span(block.dispatch_mw).subspan((hour - block.hours.first) * units, units));
    RedispatchResult result{.status = point.status, .cost = point.cost_per_hour};
    if (point.status == DispatchStatus::optimal) {
        for (const double cut_mw : point.load_cut_mw) {
            result.load_lost_mw += std::max(cut_mw, 0.0);
        }
        const auto dearest = std::ranges::max_element(point.shadow_price);
        if (dearest != point.shadow_price.end() && *dearest > 0) {
            result.driving_line =
                model.factors.line_of(BranchIndex{static_cast<int>(dearest - point.shadow_price.begin())});
        }
    }
    return result;
}

void assess_redispatch(const DispatchModel& model, std::span<const StartingHour> starts,
                       const ModelledOutages& outages, RiskBlock& block) {
    Redispatcher redispatcher(model, starts);
    std::vector<int> hours(starts.size());
    std::ranges::transform(starts, hours.begin(),
                           [](const StartingHour& start) { return start.dispatch.hour; });
    std::int64_t solved = 0;
    CellWriter cells(model.factors, block);
    const bool by_cost = model.system.rules.severity == Severity::cost;
    const auto enter = [&](int hour, int outage, const RedispatchResult& result) {
        const int row = hour - block.hours.first;
        if (result.status != DispatchStatus::optimal) {
            cells.enter_failure(hour, outage, result.status);
        } else if (const double cost = consequence_of(result.cost, block.base_cost[row]); cost > 0) {
            const double lost_mw = consequence_of(result.load_lost_mw, block.base_load_lost_mw[row]);
            cells.enter(hour, outage, by_cost ? cost : lost_mw, lost_mw, result.driving_line);
        }
    };
    for (const std::vector<int>& alike : outages.alike) {
        redispatcher.set_outage(outages.models[alike.front()]);
        for (int group = 0; group < redispatcher.groups(); ++group) {
            const GroupResults& results = redispatcher.assess(group);
            for (const int lane : LanesOf(results.solved)) {
                const int hour = hours[group * group_size + lane];
                RedispatchResult result = results.lanes[lane];
                if (result.status == DispatchStatus::unsolved) {
                    block.counts.fallbacks += std::ssize(alike);
                    result =
                        solve_by_plain_lp(model, block, hour, outages.contingencies[alike.front()].outage);
                }
                for (const int outage : alike) {
                    enter(hour, outage, result);
                    ++solved;
                }
            }
        }
    }
    block.counts.solved += solved;
    block.counts.screened += std::ssize(starts) * std::ssize(outages.models) - solved;
    block.counts.pivots += redispatcher.simplex().pivots();
}

/// Leaves out those that are out already. Only outages that pin offers can be alike.
std::vector<std::vector<int>> group_alike(const std::vector<OutageModel>& models) {
    const auto terms = [&](int index) {
        const OutageModel& one = models[index];
        return std::tie(one.pinned_offers, one.lost_generators, one.circulating_lines, one.blocked_lines,
                        one.ignored_lines);
    };
    const auto by_terms = [&](int first, int second) { return terms(first) < terms(second); };
    std::map<int, std::size_t, decltype(by_terms)> set_of(by_terms);
    std::vector<std::vector<int>> sets;
    for (int index = 0; index < std::ssize(models); ++index) {
        const OutageModel& model = models[index];
        if (!model.already_out) {
            const bool compares = model.expressible && !model.pinned_offers.empty();
            const std::size_t set = compares ? set_of.emplace(index, sets.size()).first->second : sets.size();
            (set < sets.size() ? sets[set] : sets.emplace_back()).push_back(index);
        }
    }
    return sets;
}

} // namespace

ModelledOutages::ModelledOutages(const DispatchModel& model, const Outage& planned,
                                 std::span<const Contingency> list)
    : contingencies(list) {
    const OutageModeller modeller(model, planned);
    islands = modeller.islands();
    models.reserve(list.size());
    for (const Contingency& contingency : list) {
        models.push_back(modeller.model(contingency.outage));
    }
    alike = group_alike(models);
}

void assess_period(const DispatchModel& model, std::span<const Contingency> secured,
                   const PlannedOutage& period, const ModelledOutages& outages, RiskBlock& block) {
    std::vector<StartingHour> starts =
        IntactHours(model, secured, period.outage.branches, block).dispatch(period, true);
    const bool redispatches = model.system.rules.severity != Severity::overload;
    if (redispatches) {
        block.counts.pivots += relax_hours(model, period.outage, starts);
    }
    order_by_likeness(model, starts);
    for (std::span<const StartingHour> left = starts; !left.empty();) {
        const std::size_t count = std::min(left.size(), hours_at_once);
        (redispatches ? assess_redispatch : assess_overloads)(model, left.first(count), outages, block);
        left = left.subspan(count);
    }
}

} // namespace gridrisk
