#include "gridrisk/core/random.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "support/cell_checks.hpp"
#include "support/plain_comparison.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <future>
#include <span>

using namespace gridrisk;
using namespace gridrisk::testing;

namespace {

/// A random system with more hours than are taken at once, each a blend of two of its own.
RandomSystem over_many_hours(int seed, int hours) {
    RandomSystem trial = random_system(seed, 12);
    Profiles& profiles = trial.system.profiles;
    Random random(seed);
    std::vector<double> factors;
    for (int hour = 0; hour < hours; ++hour) {
        const int first = random.below(profiles.hours);
        const int second = random.below(profiles.hours);
        const double share = random.uniform(0, 1);
        for (int profile = 0; profile < std::ssize(profiles.names); ++profile) {
            factors.push_back(
                std::lerp(profiles.factor(first, profile), profiles.factor(second, profile), share));
        }
    }
    profiles.factors = factors;
    profiles.hours = hours;
    return trial;
}

template <class Value>
bool same_bits(const std::vector<Value>& first, const std::vector<Value>& second) {
    return std::ranges::equal(std::as_bytes(std::span(first)), std::as_bytes(std::span(second)));
}

} // namespace

TEST_CASE("the fast path equals the plain LP over more hours than it takes at once") {
    ComparisonTally tally;
    for (int seed = 1; seed <= trial_count(3); ++seed) {
        INFO("seed " << seed);
        compare_with_plain_lp(over_many_hours(seed, 110), tally);
    }
    CHECK(tally.costly > tally.cells / 4);
    CHECK(tally.counts.fallbacks - tally.listed_failures < tally.counts.solved / 100);
}

TEST_CASE("outages that leave each hour's basis optimal take no pivot") {
    // Three like lines from bus 1 to bus 2, one of them rated 20 MW, carry 60 MW. Two of them carry 40.
    SmallSystem system = two_buses();
    system.add_branch(1, 2, 0.1, 20);
    system.add_branch(1, 2, 0.1);
    system.add_branch(1, 2, 0.1);
    // 10 MW of load behind a bridge are served by the unit at 30 $/MWh.
    system.add_bus(10);
    system.add_branch(2, 3);
    std::vector<double> factors(40);
    std::ranges::generate(factors, [factor = 1.0]() mutable { return factor += 0.01; });
    system.scale_load(2, system.add_profile(factors));

    const RiskBlock block = assess_all_hours(system, {trip({2}), trip({4})});
    for (std::size_t hour = 0; hour < factors.size(); ++hour) {
        CHECK(block.consequence[2 * hour] == Approx(20 * (30 - 10)));
        CHECK(block.binding_branch[2 * hour] == 1);
        CHECK(block.consequence[2 * hour + 1] == Approx(10 * (1000 - 30)));
        CHECK(block.load_lost_mw[2 * hour + 1] == Approx(10));
    }
    CHECK(block.counts.solved == 80);
    CHECK(block.counts.pivots == assess_all_hours(system, {}).counts.pivots);
}

TEST_CASE("a unit and the line to it are solved once, and both have the result") {
    SmallSystem system = triangle();
    system.add_bus();
    system.add_branch(3, 4);
    system.add_unit(4, 120, 4);
    // Intact, 90 MW at 4. Without that unit, 90 MW at 10.
    const RiskBlock both = assess_all_hours(system, {trip({4}), trip({1}), trip({}, {3})});
    CHECK(both.consequence[0] == Approx(540));
    CHECK(both.consequence[1] == 0);
    CHECK(both.consequence[2] == Approx(540));
    CHECK(both.counts.solved == 2);
    CHECK(both.counts.screened == 1);
    CHECK(both.counts.pivots == assess_all_hours(system, {trip({4})}).counts.pivots);
}

TEST_CASE("a line that binds only between units of one price drives no consequence") {
    // Which of the two is taken first is a tie, so the full line lies on the way from each in turn.
    const int behind_line = GENERATE(1, 2);
    SmallSystem system(2);
    system.bus(2).load_mw = 90;
    system.add_branch(1, 2, 0.1, 20);
    system.add_unit(behind_line == 1 ? 1 : 2, 100, 30);
    system.add_unit(behind_line == 2 ? 1 : 2, 100, 30);
    system.add_unit(2, 100, 10);
    const RiskBlock block = assess_all_hours(system, {trip({}, {3})});
    CHECK(block.consequence[0] == Approx(90 * (30 - 10)));
    CHECK(block.binding_branch[0] == 0);
}

TEST_CASE("the kernel gives the same bits in a hundred runs on four threads") {
    const RandomSystem trial = over_many_hours(2, 200);
    const std::vector<Contingency> contingencies = as_contingencies(trial.outages);
    const RiskEngine engine(trial.system, contingencies);
    const HourRange hours{0, trial.system.profiles.hours};
    const RiskBlock alone = engine.assess(hours);
    REQUIRE(alone.counts.pivots > 100);

    const auto count_alike = [&] {
        int alike = 0;
        for (int run = 0; run < 25; ++run) {
            const RiskBlock block = engine.assess(hours);
            alike += static_cast<int>(same_bits(block.consequence, alone.consequence) &&
                                      same_bits(block.load_lost_mw, alone.load_lost_mw) &&
                                      same_bits(block.flow_mw, alone.flow_mw) &&
                                      block.binding_branch == alone.binding_branch);
        }
        return alike;
    };
    std::vector<std::future<int>> threads(4);
    std::ranges::generate(threads, [&] { return std::async(std::launch::async, count_alike); });
    for (std::future<int>& thread : threads) {
        CHECK(thread.get() == 25);
    }
}
