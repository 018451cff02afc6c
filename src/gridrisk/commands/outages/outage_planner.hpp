#pragma once

#include "gridrisk/commands/outages/outage_plan.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/engine/solver_exchange.hpp"
#include "gridrisk/parallel/packing.hpp"

#include <cstdint>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

namespace gridrisk::outages {

/// What `compute` gives for each item, each as a task. Every rank gets them all, so the ranks always agree on
/// what comes next.
template <class Items, class Compute>
auto compute_each(Run& run, const std::string& unit, const Items& items, Compute compute) {
    const auto task = [&](std::int64_t index) { return pack(compute(items[index])); };
    return column(run.over_ranks()(std::ssize(items), unit, task),
                  [](const Bytes& result) { return unpack<decltype(compute(items[0]))>(result); });
}

/// The midterm problem, with the cost of each asset's outage in each block from its failure scenarios.
MidtermOutcome cost_scenarios(Run& run, const Study& study, const OutageStudy& input,
                              const PlanningModel& model);

/// Runs both stages. It gives nothing if it only writes the integer program, which is that of the midterm
/// stage, or else that of the one block with given tasks. Throws `InputError` if no plan keeps the limits.
std::optional<OutagePlan> plan_outages(Run& run, const Study& study, const OutageStudy& input,
                                       const SolverExchange& exchange);

} // namespace gridrisk::outages
