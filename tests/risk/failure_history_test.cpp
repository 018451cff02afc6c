#include "gridrisk/risk/sampled_year.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace gridrisk {
namespace {

FailureProcess unit(int row, double failures_per_year, double repair_hours) {
    return {"generator:" + std::to_string(row),
            {{}, {GeneratorIndex{row - 1}}},
            {failures_per_year, repair_hours}};
}

std::vector<bool> hours_out(std::span<const FailureProcess> processes, int row, int hours,
                            const HistoryKey& key) {
    std::vector<bool> out(hours);
    for (const PlannedOutage& spell : draw_history(processes, {0, hours}, key)) {
        if (spell.outage.generators.front() == GeneratorIndex{row - 1}) {
            std::fill_n(out.begin() + spell.hours.first, spell.hours.count, true);
        }
    }
    return out;
}

} // namespace

TEST_CASE("a history follows the two-state Markov process from its first hour", "[monte_carlo]") {
    const auto [f, r] = GENERATE(std::pair{200.0, 10.0}, std::pair{8760.0, 0.5}, std::pair{1.0, 8760.0});
    const std::vector processes{unit(1, f, r), unit(2, f, r)};
    constexpr int samples = 20000;
    std::array<double, 4> counts{};
    for (int sample = 0; sample < samples; ++sample) {
        const std::vector<bool> out = hours_out(processes, 1, 8, {1, 1, sample});
        counts[0] += out[0] ? 1 : 0;
        counts[1] += out[7] ? 1 : 0;
        counts[2] += out[0] && out[7] ? 1 : 0;
        counts[3] += out[0] && hours_out(processes, 2, 8, {1, 1, sample})[0] ? 1 : 0;
    }
    const double u = f * r / (8760 + f * r);
    const double still_out = u + (1 - u) * std::exp(-7 * (f / 8760 + 1 / r));
    for (std::size_t index = 0; const double exact : {u, u, u * still_out, u * u}) {
        CHECK(counts.at(index++) / samples ==
              Approx(exact).margin(3.5 * std::sqrt(exact * (1 - exact) / samples)));
    }
}

TEST_CASE("a history depends on the seed, year, sample and element alone", "[monte_carlo]") {
    const std::vector both{unit(1, 500, 10), unit(2, 500, 10)};
    const std::vector<bool> second = hours_out(both, 2, 500, {1, 2, 3});
    CHECK(hours_out(std::span(both).last(1), 2, 500, {1, 2, 3}) == second);
    CHECK(hours_out(both, 1, 500, {1, 2, 3}) != second);
    for (const HistoryKey& other :
         {HistoryKey{2, 2, 3}, HistoryKey{1, 1, 3}, HistoryKey{1, 2, 4}, HistoryKey{1, 3, 2}}) {
        CHECK(hours_out(both, 2, 500, other) != second);
    }
}

TEST_CASE("rates at their limits give sound histories", "[monte_carlo]") {
    CHECK(
        draw_history(std::vector{unit(1, 0, 10), unit(2, 10, 0), unit(3, 1e-300, 1)}, {0, 8760}, {}).empty());
    CHECK(hours_out(std::vector{unit(1, 1e6, 1e6)}, 1, 100, {}) == std::vector(100, true));
}

} // namespace gridrisk
