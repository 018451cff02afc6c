#include "gridrisk/commands/outages/scenario_stage.hpp"

#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk::outages {
namespace {

/// A smaller share of a block's cost is the rounding of its hours.
constexpr double rounding = 1e-9;

} // namespace

ScenarioStage::ScenarioStage(const Study& study, const OutageStudy& outages, const PlanningModel& model)
    : study_(study), outages_(outages), model_(model), scenarios_(outages.midterm->scenarios),
      blocks_(static_cast<int>(outages.midterm->data.blocks.size())) {}

TaskBatch ScenarioStage::commit_blocks() {
    return batch_of(
        "blocks committed", blocks_,
        [this](std::int64_t block) {
            return commit_intact_block(model_, outages_.hours_of(static_cast<int>(block)));
        },
        [this](std::int64_t, IntactBlock block) { intact_.push_back(std::move(block)); });
}

void ScenarioStage::start_engine() {
    committed_ = model_.system();
    committed_.rules.emergency_hours = no_limit; // The engine only dispatches.
    const int generators = committed_.network.generators.count();
    committed_.commitment = {
        generators,
        std::vector<std::uint8_t>(static_cast<std::size_t>(committed_.profiles.hours) * generators)};
    auto on = committed_.commitment.on.begin();
    for (const IntactBlock& block : intact_) {
        for (int hour = 0; hour < outages_.block_hours; ++hour) {
            on = std::ranges::transform(block.on, on, [&](const OnOff& unit) { return unit[hour]; }).out;
        }
    }
    engine_ = std::make_unique<RiskEngine>(committed_, study_.contingencies);
}

double ScenarioStage::hourly_cost(int block, const Outage& outage) const {
    const PlannedOutage throughout{outages_.hours_of(block), outage};
    const std::vector<double> costs =
        engine_->dispatch(throughout.hours, std::span(&throughout, 1)).base_cost;
    const double sum = std::accumulate(costs.begin(), costs.end(), 0.0);
    if (std::isnan(sum)) {
        throw std::runtime_error(
            fmt::format("an hour of block {} has no dispatch {}", block + 1,
                        outage.size() == 0 ? "even intact" : "without " + outage_name(outage)));
    }
    return sum;
}

// With the engine, the first tasks cost the intact blocks again, as it leaves out starts, ramps and reserves.
TaskBatch ScenarioStage::cost_scenarios() {
    const auto outages = std::ssize(scenarios_.outages);
    const std::int64_t intact_tasks = engine_ ? blocks_ : 0;
    return batch_of(
        "scenario blocks", intact_tasks + blocks_ * outages,
        [=, this](std::int64_t task) {
            if (task < intact_tasks) {
                return hourly_cost(static_cast<int>(task), {});
            }
            const auto block = static_cast<int>((task - intact_tasks) / outages);
            const Outage& outage = scenarios_.outages[(task - intact_tasks) % outages];
            return engine_ ? hourly_cost(block, outage)
                           : scenario_rise(model_, outages_.hours_of(block), intact_[block], outage);
        },
        [=, this](std::int64_t task, double cost) {
            if (task < intact_tasks) {
                intact_[task].cost = cost;
                return;
            }
            const double intact_cost = intact_[(task - intact_tasks) / outages].cost;
            const double rise = engine_ ? cost - intact_cost : cost;
            rises_.push_back(rise > rounding * std::abs(intact_cost) ? rise : 0);
        });
}

std::optional<TaskBatch> ScenarioStage::next_batch() {
    if (!rises_.empty()) {
        engine_.reset();
        return std::nullopt;
    }
    if (!intact_.empty() && outages_.midterm->keeps_commitment) {
        start_engine();
    }
    TaskBatch batch = intact_.empty() ? commit_blocks() : cost_scenarios();
    batch.costs_scenarios = true;
    return batch;
}

std::vector<std::vector<double>> ScenarioStage::expected_rises() const {
    std::vector<std::vector<double>> expected;
    for (const std::vector<FailureScenario>& scenarios : scenarios_.of_asset) {
        std::vector<double>& by_block = expected.emplace_back(blocks_);
        for (int block = 0; block < blocks_; ++block) {
            for (const auto& [outage, share] : scenarios) {
                by_block[block] += share * rises_[block * scenarios_.outages.size() + outage];
            }
        }
    }
    return expected;
}

} // namespace gridrisk::outages
