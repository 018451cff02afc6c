// Each block is committed intact, and then costed with each failure scenario's elements out.

#include "gridrisk/commands/outages/outage_planner.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/outages/midterm/scenario_cost.hpp"
#include "gridrisk/risk/risk_engine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <stdexcept>

namespace gridrisk::outages {
namespace {

using std::views::iota;

/// A smaller share of a block's cost is the rounding of its hours.
constexpr double rounding = 1e-9;

PowerSystem with_commitment(PowerSystem system, const std::vector<IntactBlock>& blocks, int block_hours) {
    system.rules.emergency_hours = no_limit; // The engine only dispatches.
    const int generators = system.network.generators.count();
    system.commitment = {
        generators, std::vector<std::uint8_t>(static_cast<std::size_t>(system.profiles.hours) * generators)};
    auto on = system.commitment.on.begin();
    for (const IntactBlock& block : blocks) {
        for (int hour = 0; hour < block_hours; ++hour) {
            on = std::ranges::transform(block.on, on, [&](const OnOff& unit) { return unit[hour]; }).out;
        }
    }
    return system;
}

double hourly_cost(const RiskEngine& engine, const OutageStudy& input, int block, const Outage& outage) {
    const PlannedOutage throughout{input.hours_of(block), outage};
    const std::vector<double> costs = engine.dispatch(throughout.hours, std::span(&throughout, 1)).base_cost;
    const double sum = std::accumulate(costs.begin(), costs.end(), 0.0);
    if (std::isnan(sum)) {
        throw std::runtime_error(
            fmt::format("an hour of block {} has no dispatch {}", block + 1,
                        outage.size() == 0 ? "even intact" : "without " + outage_name(outage)));
    }
    return sum;
}

/// By block, then outage.
std::vector<double> scenario_rises(Run& run, const Study& study, const OutageStudy& input,
                                   const PlanningModel& model) {
    const std::vector<Outage>& outages = input.midterm->scenarios.outages;
    const auto count = static_cast<int>(outages.size());
    const auto blocks = static_cast<int>(input.midterm->data.blocks.size());
    std::vector<IntactBlock> intact = compute_each(run, "blocks committed", iota(0, blocks), [&](int block) {
        return commit_intact_block(model, input.hours_of(block));
    });
    std::vector<double> rises;
    if (input.midterm->keeps_commitment) {
        // The intact blocks are costed again, as the hourly engine leaves out starts, ramps and reserves.
        const PowerSystem committed = with_commitment(model.system(), intact, input.block_hours);
        const RiskEngine engine(committed, study.contingencies);
        const std::vector<double> costs =
            compute_each(run, "scenario blocks", iota(-blocks, blocks * count), [&](int task) {
                return task < 0 ? hourly_cost(engine, input, task + blocks, {})
                                : hourly_cost(engine, input, task / count, outages[task % count]);
            });
        for (int task = 0; task < blocks * count; ++task) {
            intact[task / count].cost = costs[task / count];
            rises.push_back(costs[blocks + task] - costs[task / count]);
        }
    } else {
        rises = compute_each(run, "scenario blocks", iota(0, blocks * count), [&](int task) {
            return scenario_rise(model, input.hours_of(task / count), intact[task / count],
                                 outages[task % count]);
        });
    }
    for (int task = 0; double& rise : rises) {
        rise = rise > rounding * std::abs(intact[task++ / count].cost) ? rise : 0;
    }
    return rises;
}

} // namespace

MidtermOutcome cost_scenarios(Run& run, const Study& study, const OutageStudy& input,
                              const PlanningModel& model) {
    const auto& [outages, of_asset] = input.midterm->scenarios;
    const std::size_t blocks = input.midterm->data.blocks.size();
    // Any other key counts, so that a new one can only cost time.
    const std::vector<std::string> ignored{
        "maintenance.",       "loading.",           "outages.labour_",
        "outages.most_tasks", "outages.resources",  "outages.interval_blocks",
        "outages.midterm_",   "outages.short_term", "outages.moves_per_day",
        "outages.candidates", "outages.working_"};
    const auto rises = run.once("scenario costs\n" + study.settings->listing(ignored),
                                sizeof(double) * blocks * outages.size(),
                                [&] { return scenario_rises(run, study, input, model); });
    run.end_phase("scenarios");

    std::vector<std::vector<double>> expected; // G of equation 2, by asset and block.
    for (const std::vector<FailureScenario>& scenarios : of_asset) {
        std::vector<double>& by_block = expected.emplace_back(blocks);
        for (std::size_t block = 0; block < blocks; ++block) {
            for (const auto& [outage, share] : scenarios) {
                by_block[block] += share * (*rises)[block * outages.size() + outage];
            }
        }
    }
    return {{input.midterm->data, std::move(expected)}, *rises};
}

} // namespace gridrisk::outages
