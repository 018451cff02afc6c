#include "gridrisk/commands/commands.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "support/commitment_cases.hpp"
#include "support/public_data.hpp"

#include <catch2/catch.hpp>

#include <functional>

namespace gridrisk::testing {
namespace {

CommitmentCase load_case(const std::filesystem::path& input) {
    CommitmentSetup setup;
    Study study = load_study_to_commit(request_for(input), setup);
    return {std::move(study.system), std::move(setup)};
}

} // namespace

TEST_CASE("every constraint holds across the seams of the shortest windows", "[commitment]") {
    for (int seed = 0; seed < 40; ++seed) {
        CAPTURE(seed);
        CommitmentCase study = random_commitment_case(seed, 5, 85);
        study.setup.moves_per_day = 4;
        CHECK(study.commit_and_check().windows >= 5);
    }
}

TEST_CASE("milp joins its windows too, and their bound holds for one long window", "[commitment]") {
    for (int seed = 50; seed < 54; ++seed) {
        CAPTURE(seed);
        CommitmentCase study = random_commitment_case(seed, 3, 42);
        study.setup.solver = CommitmentSolver::milp;
        study.setup.limits.nodes = 50;
        const CommittedHours joined = study.commit_and_check();
        CHECK(joined.windows >= 3);
        study.setup.window_hours = 42;
        const CommittedHours whole = study.commit_and_check();
        CHECK(joined.bound <= whole.cost() + 1e-3);
        CHECK(joined.cost() >= whole.bound - 1e-3);
    }
}

TEST_CASE("some hours alone get the schedule and the costs that they have in the whole", "[commitment]") {
    const CommitmentCase study = random_commitment_case(GENERATE(1, 2, 3), 4, 140);
    const CommittedHours whole = study.commit_and_check();
    double cost = 0;
    for (const HourRange hours : {HourRange{0, 7}, {7, 40}, {47, 1}, {48, 70}, {118, 22}}) {
        const CommittedHours part = study.commit(hours);
        CHECK(part.windows < whole.windows);
        CHECK(part.bound <= part.cost());
        for (int hour = 0; hour < hours.count; ++hour) {
            REQUIRE(part.schedule.hours[hour].output_mw ==
                    whole.schedule.hours[hours.first + hour].output_mw);
        }
        cost += part.cost();
    }
    CHECK(cost == Approx(whole.cost()).epsilon(1e-12));
}

TEST_CASE("a given schedule is followed", "[commitment]") {
    CommitmentCase study = random_commitment_case(GENERATE(4, 5, 6, 7), 4, 70);
    const CommittedHours first = study.commit_and_check();
    study.setup.solver = CommitmentSolver::file;
    study.setup.given = {first.hours, first.schedule.on};
    CHECK(study.commit_and_check().schedule.on == first.schedule.on);
}

TEST_CASE("a loop of zero reactances shares its flow as the ratings need", "[commitment]") {
    SmallSystem system = two_buses();
    system.add_branch(1, 2, 0, 20);
    system.add_branch(1, 2, 0, 35);
    CHECK(CommitmentCase{system, {}}.commit({0, 1}).cost() == Approx(2700 - 20 * 55));
}

TEST_CASE("a limit that no dispatch can keep is reported as an overload", "[commitment]") {
    SmallSystem system = two_buses();
    system.add_branch(1, 2, 0.1, 10).shift_rad = 0.1;
    system.add_branch(1, 2, 0.1, 10);
    // The shift sets the two flows 100 MW apart, of which the ratings allow 20.
    CHECK(CommitmentCase{system, {}}.commit({0, 1}).total().overload_mw == Approx(80));
}

TEST_CASE("the checker notices each kind of fault", "[commitment]") {
    SmallSystem system = triangle();
    system.add_profile({1, 1, 1, 1});
    system.unit(2).unit =
        UnitData{.min_up_hours = 2, .ramp_up_mw_per_minute = 0.5, .start_limit_mw = 25, .start_costs = {}};
    system.unit(2).cost.polynomial[0] = 1;
    system.branch(3).rate_a_mw = 60;
    const CommitmentCase study{system, {}};
    const Schedule sound = study.commit_and_check().schedule;
    const auto faults_after = [&](const std::function<void(Schedule&, PowerSystem&)>& spoil) {
        Schedule schedule = sound;
        PowerSystem changed = system;
        spoil(schedule, changed);
        return check_schedule({changed, study.setup}, schedule).faults;
    };
    const auto run_second = [](Schedule& schedule, double mw) {
        schedule.on[1] = {0, 0, 1, 1};
        schedule.hours[2].output_mw = {90 - mw, mw};
    };
    using Faults = std::vector<std::string>;
    CHECK(faults_after([](auto& s, auto&) { s.on[1][1] = 1; }) ==
          Faults{"minimum times or duties of unit 2 in hour 1"});
    CHECK(faults_after([](auto& s, auto&) { s.hours[0].output_mw[0] -= 1; }) ==
          Faults{"balance of network 1 in hour 1"});
    CHECK(faults_after([&](auto& s, auto&) { run_second(s, 26); }).at(0) == "output of unit 2 in hour 3");
    CHECK(faults_after([&](auto& s, auto&) {
              run_second(s, 0);
              s.hours[3].output_mw = {59, 31};
          }) == Faults{"ramp of unit 2 in hour 4"});
    CHECK(faults_after([](auto&, auto& p) { p.network.branches.back().rate_a_mw = 59; }).at(0) ==
          "flow on branch 3 in hour 1");
    CHECK(faults_after([](auto& s, auto& p) {
              p.reserves = {{"", {GeneratorIndex{0}}, 10, {0, 5, 0, 0}}};
              for (HourDispatch& hour : s.hours) {
                  hour.shortfall_mw = {0};
              }
          }) == Faults{"requirement 1 in hour 2"});
}

// The best known costs are those of objectives.csv, found by Gurobi to a gap of 0.01%.
TEST_CASE("fast comes near the best known PGLib-UC schedules", "[commitment]") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    const auto [name, best_known, allowed] = GENERATE(table<const char*, double, double>(
        {{"2020-07-06.json", 3729194.92, 0.01}, {"2020-01-27.json", 1230475.37, 0.04}}));
    const CommittedHours found = load_case(*data / "formats" / "uc" / name).commit_and_check();
    CHECK(found.total().penalty_cost == 0);
    CHECK(found.cost() <= best_known * (1 + allowed));
    CHECK(found.cost() >= best_known * (1 - 1e-4));
    CHECK(found.bound <= best_known);
    CHECK(found.bound >= best_known * (1 - allowed));
}

TEST_CASE("nine days of RTS-GMLC pass the checker", "[commitment]") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    CommitmentCase study = load_case(*data / "cases" / "RTS-GMLC");
    study.system.profiles.hours = 216;
    const CommittedHours found = study.commit_and_check();
    CHECK(found.windows == 3);
    CHECK(found.total().load_lost_mw == 0);
}

} // namespace gridrisk::testing
