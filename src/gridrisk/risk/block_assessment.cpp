#include "gridrisk/risk/block_assessment.hpp"

#include "gridrisk/dispatch/lanes.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace gridrisk {
namespace {

/// Every contingency goes through at most so many similar hours before the next ones are taken up, so that
/// they stay in cache.
constexpr std::size_t most_hours_at_once = 12 * group_size;

/// Cuts the hours that are left about evenly, into whole groups.
std::size_t hours_at_once(std::size_t left) {
    const std::size_t runs = (left + most_hours_at_once - 1) / most_hours_at_once;
    return std::min(left, (left / runs + group_size - 1) / group_size * group_size);
}

/// Leaves out those that are out already. Only contingencies that pin offers can be alike.
std::vector<std::vector<int>> group_alike(const std::vector<ContingencyModel>& models) {
    const auto terms = [&](int index) {
        const ContingencyModel& one = models[index];
        return std::tie(one.pinned_offers, one.lost_generators, one.opened_lines, one.blocked_lines,
                        one.ignored_lines);
    };
    const auto by_terms = [&](int first, int second) { return terms(first) < terms(second); };
    std::map<int, std::size_t, decltype(by_terms)> set_of(by_terms);
    std::vector<std::vector<int>> sets;
    for (int index = 0; index < std::ssize(models); ++index) {
        const ContingencyModel& model = models[index];
        if (!model.already_out) {
            const bool compares = model.expressible && !model.pinned_offers.empty();
            const std::size_t set = compares ? set_of.emplace(index, sets.size()).first->second : sets.size();
            (set < sets.size() ? sets[set] : sets.emplace_back()).push_back(index);
        }
    }
    return sets;
}

std::vector<int> all_places(std::size_t count) {
    std::vector<int> places(count);
    std::iota(places.begin(), places.end(), 0);
    return places;
}

} // namespace

ModelledContingencies::ModelledContingencies(const DispatchModel& model, const Outage& planned,
                                             std::span<const Contingency> list)
    : ModelledContingencies(model, planned, list, all_places(list.size()),
                            [](const ContingencyModel&) { return true; }) {}

ModelledContingencies::ModelledContingencies(const DispatchModel& model, const Outage& planned,
                                             std::span<const Contingency> list,
                                             std::span<const int> candidates,
                                             const std::function<bool(const ContingencyModel&)>& keeps)
    : contingencies(list) {
    const ContingencyModeller modeller(model, planned);
    islands = modeller.islands();
    models.reserve(candidates.size());
    for (const int place : candidates) {
        if (ContingencyModel modelled = modeller.model(list[place].outage); keeps(modelled)) {
            places.push_back(place);
            models.push_back(std::move(modelled));
        }
    }
    alike = group_alike(models);
}

void assess_contingencies(const DispatchModel& model, const Outage& planned, std::vector<StartingHour> starts,
                          const ModelledContingencies& modelled, RiskBlock& block) {
    const bool redispatches = model.system.rules.severity != Severity::overload;
    if (redispatches) {
        block.counts.pivots += relax_hours(model, planned, starts);
    }
    order_by_similarity(model, starts);
    for (std::span<const StartingHour> left = starts; !left.empty();) {
        const std::size_t count = hours_at_once(left.size());
        (redispatches ? assess_redispatch : assess_overloads)(model, left.first(count), modelled, block);
        left = left.subspan(count);
    }
}

} // namespace gridrisk
