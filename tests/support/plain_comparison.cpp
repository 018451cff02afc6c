#include "support/plain_comparison.hpp"

#include "gridrisk/commands/risk/risk_explanation.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/dispatch/contingency_model.hpp"
#include "gridrisk/dispatch/plain_hour.hpp"
#include "gridrisk/dispatch/plain_lp.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "support/cell_checks.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>

namespace gridrisk::testing {
namespace {

/// Ten times tighter, at least, than what results promise.
bool agree(double fast, double plain, Severity severity) {
    const double margin = severity == Severity::cost ? 0.02 : 0.001;
    return std::isnan(plain) ? std::isnan(fast) : std::abs(fast - plain) <= margin + 1e-6 * std::abs(plain);
}

ClaimedDispatch dispatch_of(const RiskBlock& block, int hour) {
    const auto row = [&](const std::vector<double>& table) {
        const std::ptrdiff_t width = std::ssize(table) / block.hours.count;
        return std::vector(table.begin() + hour * width, table.begin() + (hour + 1) * width);
    };
    return {row(block.dispatch_mw), row(block.flow_mw), row(block.link_flow_mw)};
}

void compare_hour(const PowerSystem& system, std::span<const Contingency> contingencies,
                  const RiskBlock& block, int hour, ComparisonTally& tally) {
    PlainHour plain(system, contingencies, hour);
    if (plain.status() == DispatchStatus::unsolved ||
        !agree(block.base_cost[hour], plain.cost(), Severity::cost)) {
        FAIL_CHECK("hour " << hour + 1 << ", intact: fast " << block.base_cost[hour] << ", plain "
                           << plain.cost());
        return;
    }
    if (plain.status() == DispatchStatus::optimal && !plain.adopt(dispatch_of(block, hour))) {
        FAIL_CHECK("hour " << hour + 1 << ": the intact dispatch is not feasible, or not of least cost");
        return;
    }
    for (std::size_t k = 0; k < contingencies.size(); ++k) {
        const std::size_t cell = hour * contingencies.size() + k;
        const double fast = block.consequence[cell];
        const AllowedConsequence allowed = plain.mean_consequence(contingencies[k]);
        const double nearest = allowed.nearest_to(fast);
        if (allowed.status == DispatchStatus::unsolved || !agree(fast, nearest, system.rules.severity)) {
            FAIL_CHECK("hour " << hour + 1 << ", " << contingencies[k].name << ": fast " << fast << ", plain "
                               << nearest
                               << (allowed.status == DispatchStatus::unsolved ? " (unsolved)" : ""));
        }
        ++tally.cells;
        tally.costly += nearest > 1 ? 1 : 0;
        tally.shedding += block.load_lost_mw[cell] > 1 ? 1 : 0;
        tally.infeasible += std::isnan(nearest) ? 1 : 0;
        tally.ambiguous += allowed.greatest - allowed.least > 0.01 ? 1 : 0;
    }
}

/// One cell of each hour, explained alone, must have the value that it has among all the hours.
void compare_explanations(const PowerSystem& system, std::span<const Contingency> contingencies,
                          const RiskBlock& block) {
    const RiskEngine engine(system, contingencies);
    for (int hour = 0; hour < block.hours.count && !contingencies.empty(); ++hour) {
        const std::size_t k = static_cast<std::size_t>(hour) * 7 % contingencies.size();
        const double explained =
            ExplainedCell{system, hour, contingencies[k], engine.explain(hour, contingencies[k].outage),
                          engine.explain_lasting(hour, contingencies[k])}
                .consequence();
        const double assessed = block.consequence[hour * contingencies.size() + k];
        if (!agree(explained, assessed, system.rules.severity)) {
            FAIL_CHECK("hour " << hour + 1 << ", " << contingencies[k].name << ": explained " << explained
                               << ", assessed " << assessed);
        }
    }
}

/// Those of outages that the fast path hands on by design.
std::int64_t inexpressible_cells(const RandomSystem& trial) {
    const DispatchModel model(trial.system);
    const ContingencyModeller modeller(model, {});
    const auto is_inexpressible = [&](const Outage& outage) { return !modeller.model(outage).expressible; };
    return std::ranges::count_if(trial.outages, is_inexpressible) * trial.system.profiles.hours;
}

} // namespace

int trial_count(int usual) {
    const char* text = std::getenv("GRIDRISK_RANDOM_TRIALS");
    return text == nullptr ? usual : std::max(usual, std::stoi(text));
}

std::optional<RiskBlock> assess_unless_refused(const RandomSystem& trial) {
    try {
        return assess_all_hours(trial.system, trial.outages);
    } catch (const InputError& refusal) {
        // Only a network without a solution may be refused, such as a shifter in a loop of zero reactances.
        INFO(refusal.what());
        PowerSystem whole = trial.system;
        whole.calendar.clear();
        CHECK(solve_plain_lp(whole, 0).status == DispatchStatus::infeasible);
        return {};
    }
}

std::optional<RiskBlock> compare_with_plain_lp(const RandomSystem& trial, ComparisonTally& tally) {
    std::optional<RiskBlock> block = assess_unless_refused(trial);
    if (block) {
        tally.counts += block->counts;
        tally.listed_failures += std::ssize(block->failed);
        if (branches_in_stiff_loops(trial.system).empty()) {
            tally.avoidable_fallbacks += std::max<std::int64_t>(
                0, block->counts.fallbacks - std::ssize(block->failed) - inexpressible_cells(trial));
        }
        const std::vector<Contingency> contingencies = as_contingencies(trial.outages);
        for (int hour = 0; hour < trial.system.profiles.hours; ++hour) {
            compare_hour(trial.system, contingencies, *block, hour, tally);
        }
        // Load lost may differ between equally cheap redispatches, and flows in a loop of zero reactances are
        // free.
        if (trial.system.rules.severity != Severity::load_lost &&
            branches_in_stiff_loops(trial.system).empty()) {
            compare_explanations(trial.system, contingencies, *block);
        }
    }
    return block;
}

} // namespace gridrisk::testing
