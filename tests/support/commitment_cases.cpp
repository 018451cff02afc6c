#include "support/commitment_cases.hpp"

#include "gridrisk/core/random.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace gridrisk::testing {
namespace {

void add_thermal_unit(SmallSystem& system, Random& random, int longest_hours) {
    Generator& unit = system.add_unit(1 + random.below(4), random.uniform(60, 120), 0);
    unit.min_mw = unit.max_mw * random.uniform(0.2, 0.5);
    const double range = unit.max_mw - unit.min_mw;
    const double price = random.uniform(10, 40);
    const double least_cost = unit.min_mw * price + random.uniform(50, 500);
    unit.cost.points = {{unit.min_mw, least_cost},
                        {unit.min_mw + range / 2, least_cost + price * range / 2},
                        {unit.max_mw, least_cost + 1.2 * price * range}};
    UnitData& data = unit.unit.emplace();
    data.min_up_hours = 1 + random.below(longest_hours);
    data.min_down_hours = 1 + random.below(longest_hours);
    if (random.below(4) > 0) {
        data.ramp_up_mw_per_minute = range * random.uniform(0.25, 1) / 60;
        data.ramp_down_mw_per_minute = range * random.uniform(0.25, 1) / 60;
    }
    if (random.below(3) > 0) {
        data.start_limit_mw = unit.min_mw + range * random.uniform(0, 0.6);
        data.stop_limit_mw = unit.min_mw + range * random.uniform(0, 0.6);
    }
    const double hot = random.uniform(0, 400);
    data.start_costs = {{1, hot}, {2 + random.below(2), hot + 150}, {4 + random.below(8), hot + 400}};
    data.shutdown_cost = random.uniform(0, 80);
    data.must_run = random.below(10) == 0;
}

void add_network(SmallSystem& system, Random& random, double peak_mw) {
    for (int bus = 1; bus <= 4; ++bus) {
        system.add_branch(bus, bus % 4 + 1, random.uniform(0.05, 0.2), peak_mw * random.uniform(0.15, 0.4));
    }
    system.branch(3).monitored = random.below(2) == 0;
    if (random.below(2) == 0) {
        system.network.links.push_back({BusIndex{0}, BusIndex{2}, "", -15, 10});
    }
    if (random.below(2) == 0) {
        system.branch(2).shift_rad = 0.01;
        system.branch(2).least_shift_rad = -0.03;
        system.branch(2).greatest_shift_rad = 0.02;
    }
    if (random.below(2) == 0) {
        system.network.interfaces.push_back(
            {"", {{BranchIndex{0}, 1}, {BranchIndex{3}, -1}}, -UnitData::unlimited, 0.2 * peak_mw});
    }
}

void add_series(SmallSystem& system, Random& random, int hours, double peak_mw) {
    std::vector<double> load;
    std::vector<double> wind;
    for (int hour = 0; hour < hours; ++hour) {
        load.push_back(0.6 + 0.25 * std::sin(hour / 3.0) + random.uniform(-0.15, 0.15));
        wind.push_back(random.uniform());
    }
    system.add_profile(load);
    system.add_profile(wind);
    for (int bus = 1; bus <= 4; ++bus) {
        system.bus(bus).load_mw = peak_mw * (bus == 4 ? -0.03 : random.uniform(0.2, 0.45));
        system.scale_load(bus, 0);
    }
    system.add_unit(2, 0.4 * peak_mw, 1).min_mw = 0.05 * peak_mw;
    system.cap_unit(system.network.generators.count(), 1);
}

void add_calendar(SmallSystem& system, Random& random, int units, int hours) {
    const auto some_hours = [&] { return HourRange{random.below(hours), 1 + random.below(1 + hours / 6)}; };
    system.calendar.push_back({some_hours(), trip({}, {1 + random.below(units)})});
    system.calendar.push_back({some_hours(), random.below(2) == 0 ? trip({1}) : trip({1, 3})});
    if (!system.network.links.empty()) {
        system.calendar.push_back({some_hours(), {{}, {}, {LinkIndex{0}}}});
    }
}

} // namespace

CommittedHours CommitmentCase::commit(HourRange hours) const {
    HorizonCommitment commitment(system, setup, hours);
    for (int pass = 0; pass < HorizonCommitment::passes; ++pass) {
        if (pass > 0) {
            commitment.set_window_boundaries(commitment.window_boundaries());
        }
        for (int task = 0; task < commitment.task_count(pass); ++task) {
            commitment.take(pass, task, commitment.solve(pass, task));
        }
    }
    return std::move(commitment).finish();
}

CommittedHours CommitmentCase::commit_and_check() const {
    CommittedHours committed = commit({0, system.profiles.hours});
    const Verdict verdict = check_schedule(rules(), committed.schedule);
    CAPTURE(verdict.faults);
    CHECK(verdict.faults.empty());
    CHECK(committed.cost() == Approx(verdict.cost).epsilon(1e-9));
    CHECK(committed.bound <= committed.cost());
    return committed;
}

CommitmentCase random_commitment_case(std::uint64_t seed, int units, int hours) {
    Random random(seed);
    SmallSystem system(4);
    system.rules.commitment = CommitmentMethod::scheduled;
    const double peak_mw = 60.0 * units;
    for (int unit = 0; unit < units; ++unit) {
        add_thermal_unit(system, random, hours < 10 ? 3 : 6);
    }
    add_network(system, random, peak_mw);
    add_series(system, random, hours, peak_mw);

    ReserveRequirement all{"all", {}, 20, std::vector(hours, 0.08 * peak_mw)};
    for (int unit = 0; unit < units; ++unit) {
        all.providers.push_back(GeneratorIndex{unit});
    }
    system.reserves = {all, {"quick", {GeneratorIndex{0}, GeneratorIndex{1}}, 8, std::vector(hours, 2.0)}};
    system.reserves.resize(random.below(3));

    CommitmentSetup setup{.window_hours = 1, .look_ahead_hours = 1, .reserve_shortfall_price = 200};
    if (random.below(2) == 0) {
        add_calendar(system, random, units, hours);
    } else {
        for (int row = 1; row <= units; ++row) {
            Generator& unit = system.unit(row);
            const bool on = unit.unit->must_run || random.below(2) == 0;
            unit.unit->initial = {on, 1 + random.below(4), on ? random.uniform(unit.min_mw, unit.max_mw) : 0};
        }
    }
    return {system, setup};
}

} // namespace gridrisk::testing
