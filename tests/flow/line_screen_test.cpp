#include "gridrisk/flow/line_screen.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/dispatch/dispatch_model.hpp"
#include "support/small_system.hpp"

#include <catch2/catch.hpp>

#include <cmath>

using namespace gridrisk;
using testing::SmallSystem;

namespace {

/// A synthetic ring with chords, a load at every bus and a unit at every fifth.
SmallSystem meshed(int buses, Random& random) {
    SmallSystem system(buses);
    for (int bus = 1; bus <= buses; ++bus) {
        system.bus(bus).load_mw = 10;
        system.add_branch(bus, bus % buses + 1, random.uniform(0.01, 0.2));
        system.add_branch(bus, (bus + 1 + random.below(9)) % buses + 1, random.uniform(0.01, 0.2));
        if (bus % 5 == 0) {
            system.add_unit(bus, 100, 10);
        }
    }
    return system;
}

} // namespace

TEST_CASE("the line screen finds every overload that a plain sum finds, and little else") {
    Random random(7);
    const int buses = GENERATE(200, 1100);
    SmallSystem system = meshed(buses, random);
    // The screen must hold for limits that have nothing to do with the ratings.
    for (Branch& branch : system.network.branches) {
        branch.rate_a_mw = random.below(10) == 0 ? 0 : random.uniform(20, 500);
    }
    const DispatchModel model(system);
    const Ptdf& ptdf = model.ptdf;

    std::vector<double> limit_mw(ptdf.rows());
    std::vector<std::vector<double>> flow_mw(group_size, limit_mw);
    for (int line = 0; line < ptdf.lines(); ++line) {
        limit_mw[line] = random.uniform(20, 500);
        const double loading = line % 40 == 0 ? 1 : random.uniform(-0.9, 0.9);
        for (std::vector<double>& hour : flow_mw) {
            hour[line] = limit_mw[line] * loading * (random.below(2) == 0 ? 1 : random.uniform(0.98, 1));
        }
    }
    std::vector<const double*> hours(group_size);
    std::ranges::transform(flow_mw, hours.begin(),
                           [](const std::vector<double>& hour) { return hour.data(); });
    LineScreen screen(ptdf, limit_mw, hours);

    std::size_t overloads = 0;
    std::size_t suspects = 0;
    for (int trial = 0; trial < 300; ++trial) {
        const CancellingTransaction transaction = *ptdf.transaction(random.below(ptdf.lines()));
        screen.set_contingency({&transaction, 1});
        // From moves that single precision cannot see to moves that overload many lines.
        const double scale_mw = std::pow(10, random.uniform(-6, 2.5));
        const std::vector<int> sites{random.below(buses / 5), random.below(buses / 5),
                                     ptdf.frequent_sites() + random.below(buses)};
        std::vector<double> terms_mw(4);
        std::ranges::generate(terms_mw, [&] { return scale_mw * random.uniform(-1, 1); });
        terms_mw[3] = -terms_mw[1] - terms_mw[2];
        const auto redispatch = [&](std::span<const double> terms) {
            return Redispatch{terms.first(1), sites, terms.subspan(1)};
        };

        const int hour = random.below(group_size);
        std::vector<int> overloaded;
        for (int line = 0; line < ptdf.lines(); ++line) {
            double flow = flow_mw[hour][line] + transaction.on(line) * terms_mw[0];
            for (int move = 0; move < 3; ++move) {
                flow += ptdf.row(line)[sites[move]] * terms_mw[1 + move];
            }
            if (line != transaction.line && std::abs(flow) > limit_mw[line]) {
                overloaded.push_back(line);
            }
        }
        const auto has_all = [&](std::span<const int> found) {
            return std::ranges::all_of(overloaded,
                                       [&](int line) { return std::ranges::count(found, line) == 1; });
        };
        const std::span<const int> in_hour = screen.suspects(hour, redispatch(terms_mw));
        REQUIRE(has_all(in_hour));
        overloads += overloaded.size();
        suspects += in_hour.size();

        const std::vector<double> radius_mw(4, scale_mw / 4);
        const MoveSizes sizes{std::abs(terms_mw[1]) + std::abs(terms_mw[2]), std::abs(terms_mw[3])};
        REQUIRE(has_all(screen.suspects_in_group(0, std::span(terms_mw).first(1), radius_mw.data(), sizes)));
        std::ranges::for_each(terms_mw, [&](double& mw) { mw += radius_mw[0] * random.uniform(-1, 1); });
        REQUIRE(has_all(screen.suspects_in_group(0, redispatch(terms_mw), radius_mw.data())));
    }
    CHECK(overloads > 500);
    CHECK(suspects < 3 * overloads);
}

TEST_CASE("a circulation's spread bounds its flow on every other line") {
    Random random(8);
    SmallSystem system = meshed(200, random);
    for (Branch& branch : system.network.branches) {
        branch.rate_a_mw = random.uniform(20, 500);
    }
    const DispatchModel model(system);
    const Ptdf& ptdf = model.ptdf;
    for (int opened = 0; opened < ptdf.lines(); opened += 7) {
        const CancellingTransaction transaction = *ptdf.transaction(opened);
        const LodfBounds spread = ptdf.lodf_bounds(opened);
        std::vector<double> bound(ptdf.lines());
        for (int line = 0; line < ptdf.lines(); ++line) {
            bound[line] = spread.others_per_rating * ptdf.nominal_rating_mw(line);
        }
        for (const auto [line, size] : spread.nearest) {
            bound[line] = size;
        }
        for (int line = 0; line < ptdf.lines(); ++line) {
            REQUIRE((line == opened || std::abs(transaction.on(line)) <= bound[line] * (1 + 1e-6)));
        }
    }
}

TEST_CASE("reactances that cancel around a loop are refused") {
    // In binary, 0.1 + 0.2 - 0.3 is not quite 0.
    const double first_pu = GENERATE(0.25, 0.1);
    SmallSystem system(3);
    system.add_branch(1, 2, first_pu);
    system.add_branch(2, 3, 2 * first_pu);
    system.add_branch(3, 1, first_pu == 0.1 ? -0.3 : -0.75);
    CHECK_THROWS_AS(DispatchModel(system), InputError);
}
