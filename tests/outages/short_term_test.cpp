#include "gridrisk/commands/commands.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/outages/short_term/block_steps.hpp"
#include "gridrisk/outages/short_term/placement_bound.hpp"
#include "gridrisk/outages/working_time.hpp"
#include "outages/reference_model.hpp"
#include "outages/six_bus.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace gridrisk::testing {
namespace {

using namespace outages;

/// A cut asks for 1e-5 MW less than the reference does.
constexpr double cost_margin = 0.05;

struct BlockCase {
    Study study;
    std::vector<OutageWindow> windows;

    HourRange hours() const { return {0, study.system.profiles.hours}; }

    ReferenceBlock reference() const {
        ReferenceBlock block{study.system, hours(), outages_of(study.contingencies)};
        block.exempt = block.hopeless();
        return block;
    }

    std::vector<BlockTask> tasks() const {
        std::vector<BlockTask> found;
        found.reserve(windows.size());
        for (const OutageWindow& window : windows) {
            found.push_back({window.branches, window.hours,
                             WorkingTime().starts(study.system.profiles, hours(), window.hours)});
        }
        return found;
    }

    /// With no gap allowed, every way to a bound is tried.
    BlockPlan plan(CommitmentSolver solver) const {
        const PlanningModel model(study.system, {.solver = solver, .limits = {0, 100000}},
                                  study.contingencies);
        const BlockSteps steps{model, hours(), {.gap = 0, .moves_per_day = 40}};
        const Baseline baseline = steps.commit_baseline();
        const Proposal proposal = steps.propose(baseline, tasks());
        std::vector<Trial> trials;
        trials.reserve(proposal.candidates.size());
        for (const Placement& placement : proposal.candidates) {
            trials.push_back(steps.commit_candidate(baseline, proposal.tasks, placement));
        }
        BlockPlan found = steps.finish(baseline, proposal.tasks, trials);
        found.refusals.insert(found.refusals.end(), proposal.refusals.begin(), proposal.refusals.end());
        found.exempt = baseline.lessons.exempt;
        return found;
    }
};

BlockCase six_bus(const std::vector<double>& factors,
                  const std::vector<std::pair<int, int>>& rows_and_hours) {
    const Sandbox sandbox;
    write_six_bus(sandbox, factors);
    BlockCase made{load_study(sandbox.path("six.toml")), {}};
    for (const auto& [row, hours] : rows_and_hours) {
        made.windows.push_back({{BranchIndex{row - 1}}, hours});
    }
    return made;
}

std::set<std::pair<int, int>> exempt_in(const BlockPlan& plan) {
    std::set<std::pair<int, int>> found;
    for (const SecurityViolation& violation : plan.exempt) {
        found.insert({violation.hour, violation.contingency});
    }
    return found;
}

/// The six-bus system with other loads, ratings and ramps, and by turns each feature of the network and
/// rules.
BlockCase random_case(std::uint64_t seed) {
    Random random(seed);
    std::vector<double> factors(3);
    std::ranges::generate(factors, [&] { return random.uniform(0.5, 0.85); });
    BlockCase made = six_bus(
        factors, {{1 + random.below(8), 1 + random.below(2)}, {4 + random.below(5), 1 + random.below(3)}});
    Network& network = made.study.system.network;
    DispatchRules& rules = made.study.system.rules;
    for (Branch& branch : network.branches) {
        branch.rate_a_mw *= random.uniform(0.85, 1.1);
        branch.rate_c_mw *= random.uniform(0.85, 1.1);
    }
    rules.redispatch_minutes = random.uniform(25, 70);
    rules.islands_supply_themselves = seed % 2 == 0;
    if (seed % 3 == 0) {
        rules.fast_starts = network.generators.at(3).unit->fast_start = true;
    }
    if (seed % 4 == 1) {
        network.links.push_back(
            {.from = BusIndex{0}, .to = BusIndex{4}, .name = "", .min_mw = -15, .max_mw = 20});
        made.study.contingencies.push_back({"link:1", "", {{}, {}, {LinkIndex{0}}}});
    }
    if (seed % 5 == 2) {
        Branch& shifter = network.branches.at(5);
        shifter.shift_rad = 0.01;
        shifter.least_shift_rad = -0.03;
        shifter.greatest_shift_rad = 0.02;
    }
    if (seed % 5 == 3) {
        network.branches.at(2).reactance_pu = 0;
        network.interfaces.push_back({"west", {{BranchIndex{3}, 1}, {BranchIndex{4}, 1}}, -no_limit, 125});
    }
    return made;
}

} // namespace

TEST_CASE("the short-term stage equals the enumeration of every start and commitment on six buses",
          "[outages]") {
    const BlockCase block = six_bus({0.62, 0.74, 0.88, 0.8, 0.66}, {{4, 3}, {6, 2}});
    const ReferenceBlock reference = block.reference();
    const double least = reference.least_cost(block.windows);
    const double without = reference.least_cost(OutByHour(5));
    REQUIRE(least > without + 500);

    const BlockPlan exact = block.plan(CommitmentSolver::milp);
    REQUIRE(exact.refusals.empty());
    CHECK(exempt_in(exact) == reference.exempt);
    CHECK(exact.cost == Approx(least).epsilon(0).margin(cost_margin));
    CHECK(exact.bound == Approx(least).epsilon(0).margin(cost_margin));
    CHECK(exact.cost_without_outages == Approx(without).epsilon(0).margin(cost_margin));

    const BlockPlan fast = block.plan(CommitmentSolver::fast);
    CHECK(fast.cost == Approx(least).epsilon(0).margin(cost_margin));
    CHECK(fast.bound <= least + cost_margin);
    CHECK_THAT(
        reference.faults(fast.on, fast.output_mw, reference.out_by_hour(block.windows, fast.placement)),
        Catch::Equals(Words{}));
}

TEST_CASE("on random variants, the bound and the cost enclose the enumeration, and milp meets it",
          "[outages]") {
    int planned = 0;
    int refused = 0;
    for (std::uint64_t seed = 1; seed <= 24; ++seed) {
        INFO("seed " << seed);
        const BlockCase block = random_case(seed);
        ReferenceBlock reference = block.reference();
        const BlockPlan fast = block.plan(CommitmentSolver::fast);
        REQUIRE(std::ranges::includes(exempt_in(fast), reference.exempt));
        if (exempt_in(fast) != reference.exempt) {
            CHECK(std::isinf(reference.least_cost(OutByHour(3))));
            reference.exempt = exempt_in(fast);
        }
        const double least = reference.least_cost(block.windows);
        REQUIRE(fast.refusals.empty() == !std::isinf(least));
        if (std::isinf(least)) {
            ++refused;
            continue;
        }
        ++planned;
        CHECK(fast.violations.empty());
        CHECK(fast.bound <= least + cost_margin);
        CHECK(fast.cost ==
              Approx(reference.cost(fast.on, reference.out_by_hour(block.windows, fast.placement)))
                  .epsilon(0)
                  .margin(cost_margin));
        CHECK(block.plan(CommitmentSolver::milp).cost == Approx(least).epsilon(0).margin(cost_margin));
    }
    CHECK(planned >= 10);
    CHECK(refused >= 2);
}

TEST_CASE("nodal prices are the finite differences of cost with the commitment fixed", "[outages]") {
    BlockCase block = six_bus({0.53, 0.835, 0.871, 0.607}, {{4, 3}});
    block.study.system.rules.redispatch_minutes = GENERATE(40, 60);
    ReferenceBlock reference = block.reference();
    const BlockPlan plan = block.plan(CommitmentSolver::fast);
    REQUIRE(plan.refusals.empty());
    const OutByHour out = reference.out_by_hour(block.windows, plan.placement);
    const double cost = reference.cost(plan.on, out);
    constexpr double step_mw = 0.01;
    int smooth = 0;
    double widest_spread = 0;
    for (int hour = 0; hour < 4; ++hour) {
        for (int bus = 2; bus < 6; ++bus) {
            const auto slope = [&](double step) {
                reference.extra_load = {hour, bus, step};
                return (reference.cost(plan.on, out) - cost) / step;
            };
            const double below = slope(-step_mw);
            const double above = slope(step_mw);
            INFO("hour " << hour << ", bus " << bus);
            CHECK(plan.price[hour][bus] >= below - 1e-3);
            CHECK(plan.price[hour][bus] <= above + 1e-3);
            smooth += above - below < 1e-3 ? 1 : 0;
            widest_spread = std::max(widest_spread, plan.price[hour][bus] - plan.price[hour][0]);
        }
    }
    CHECK(smooth >= 12);
    CHECK(widest_spread > 5);
}

TEST_CASE("the checker notices a dispatch that is not secure", "[outages]") {
    const BlockCase block = six_bus({0.85}, {});
    const ReferenceBlock reference = block.reference();
    // The coal unit and the hydro plant serve 272 MW, but nothing can stand in for the first.
    CHECK_FALSE(reference.faults({{1}, {0}, {0}, {0}, {1}}, {{200, 0, 0, 0, 72}}, OutByHour(1)).empty());
}

TEST_CASE("a task with no secure window names the contingency and the limit", "[outages]") {
    // Without branch 4 and branch 6, the town's 240 MW have 110 MW of turbines and branch 5's 115 MW.
    const BlockPlan peak = six_bus({1, 1, 1}, {{4, 2}}).plan(CommitmentSolver::fast);
    REQUIRE(peak.refusals.size() == 1);
    CHECK(peak.refusals[0].kind == Refusal::Kind::alone);
    CHECK(peak.refusals[0].violation.contingency == 5);
    CHECK(peak.refusals[0].violation.line == 4);
    CHECK(peak.refusals[0].violation.short_mw == Approx(15).margin(1e-3));

    const BlockPlan feeder = six_bus({0.5, 0.6}, {{9, 1}}).plan(CommitmentSolver::fast);
    REQUIRE(feeder.refusals.size() == 1);
    CHECK(feeder.refusals[0].violation.contingency == SecurityViolation::intact);
    CHECK(feeder.refusals[0].violation.short_mw == Approx(10).margin(1e-3));

    // Each alone is secure, but two transformers out leave the town on one.
    const BlockPlan pair = six_bus({0.6, 0.6, 0.6}, {{4, 2}, {5, 2}}).plan(CommitmentSolver::fast);
    REQUIRE(pair.refusals.size() == 1);
    CHECK(pair.refusals[0].kind == Refusal::Kind::beside_others);
    CHECK(pair.refusals[0].violation.line == SecurityViolation::cuts_off);
}

TEST_CASE("tasks that exclude each other are packed, although the best window of each lies between",
          "[outages]") {
    const BlockPlan plan =
        six_bus({0.8, 0.7, 0.55, 0.55, 0.7, 0.8}, {{4, 3}, {5, 3}}).plan(CommitmentSolver::fast);
    REQUIRE(plan.refusals.empty());
    CHECK(std::set(plan.placement.begin(), plan.placement.end()) == std::set{0, 3});
}

TEST_CASE("the bound holds with spinning reserve and with many tasks", "[outages]") {
    BlockCase block = six_bus({0.6, 0.7, 0.82, 0.75, 0.6}, {{4, 2}, {1, 1}, {3, 1}, {7, 1}});
    block.study.system.reserves.push_back(
        {"spin", {GeneratorIndex{1}, GeneratorIndex{2}, GeneratorIndex{3}}, 10, std::vector(5, 24.0)});
    const BlockPlan exact = block.plan(CommitmentSolver::milp);
    const BlockPlan fast = block.plan(CommitmentSolver::fast);
    REQUIRE(exact.refusals.empty());
    CHECK(fast.bound <= exact.cost + cost_margin);
    CHECK(exact.bound == Approx(exact.cost).epsilon(0).margin(cost_margin));
    CHECK(exact.cost <= fast.cost + cost_margin);
}

TEST_CASE("working time limits the starts", "[outages]") {
    Profiles profiles;
    profiles.hours = 168;
    const WorkingTime time{7, 17, {false, true, false, false, false, false, false}};
    CHECK(time.starts(profiles, {0, 168}, 8) == std::vector{31, 32, 33});
    CHECK(time.starts(profiles, {0, 168}, 135) == std::vector{31, 32, 33});
    CHECK(time.starts(profiles, {0, 168}, 140).empty());
    CHECK(time.starts(profiles, {0, 168}, 168) == std::vector{0});

    // 7 January 2025 was a Tuesday. The clock counts, not UTC.
    profiles.times = {"2025-01-07T06:00+05:00", "2025-01-07T07:00+05:00", "2025-01-08T08:00+05:00"};
    CHECK(time.starts(profiles, {0, 3}, 1) == std::vector{1});
}

} // namespace gridrisk::testing
