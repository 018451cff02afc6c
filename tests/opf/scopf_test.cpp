#include "gridrisk/io/matpower/matpower.hpp"
#include "gridrisk/opf/scopf_search.hpp"
#include "support/ac_checks.hpp"
#include "support/public_data.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>

using namespace gridrisk;
using namespace gridrisk::testing;

namespace {

ScopfSearch searched(ScopfProblem problem) {
    ScopfSearch search(std::move(problem));
    while (search.step() != ScopfSearch::Step::done) {
        Bytes results;
        for (std::int64_t task = 0; task < search.tasks(); ++task) {
            const Bytes result = search.run(task);
            results.insert(results.end(), result.begin(), result.end());
        }
        search.advance(results);
    }
    return search;
}

/// `two_buses`, joined by two lines of 60 MVA. They are so short that the AC flows are the DC ones.
SmallSystem twin_lines() {
    SmallSystem system = two_buses();
    system.add_branch(1, 2, 0.001, 60);
    system.add_branch(1, 2, 0.001, 60);
    for (Generator& unit : system.network.generators) {
        unit.case_ramp_mw_per_minute = 1;
    }
    return system;
}

ScopfProblem problem_of(SmallSystem system, SecurityMode mode, std::vector<AcOutage> contingencies) {
    system.bus(1).min_voltage_pu = system.bus(1).max_voltage_pu = 1; // Else nothing would decide the level.
    for (Generator& unit : system.network.generators) {
        unit.min_mvar = -100;
        unit.max_mvar = 100;
    }
    return {.network = system.network, .rules = {.mode = mode}, .contingencies = std::move(contingencies)};
}

std::vector<AcOutage> every_contingency(const Network& network) {
    std::vector<AcOutage> contingencies;
    for (const BranchIndex branch : network.branches.indices()) {
        contingencies.emplace_back(Outage{{branch}, {}});
    }
    for (const GeneratorIndex unit : network.generators.indices()) {
        contingencies.emplace_back(Outage{{}, {unit}});
    }
    for (const BusIndex bus : network.buses.indices()) {
        if (network.buses[bus].shunt_mvar != 0) {
            contingencies.emplace_back(Outage{}, std::vector{bus});
        }
    }
    return contingencies;
}

void check_against_all_in_one(const ScopfProblem& problem) {
    const ScopfSearch search = searched(problem);
    REQUIRE(search.converged());
    std::vector<int> securable;
    for (int contingency = 0; const ContingencyVerdict& verdict : search.verdicts()) {
        if (verdict.status == ContingencyStatus::secure || verdict.status == ContingencyStatus::binding) {
            securable.push_back(contingency);
        }
        ++contingency;
    }
    const OpfSolution whole = solve_master(problem, securable).base;
    REQUIRE(whole.converged());
    CHECK(search.master().base.objective == Approx(whole.objective).epsilon(1e-6));
    CHECK(whole.objective > (1 + 1e-4) * search.rounds().front().objective);
    CHECK(search.count(ContingencyStatus::binding) > 0);
    CHECK(search.members().size() < securable.size());
    for (int contingency = 0; contingency < std::ssize(problem.contingencies); ++contingency) {
        if (search.verdicts()[contingency].status == ContingencyStatus::unsecurable) {
            CHECK_FALSE(solve_master(problem, std::vector{contingency}).base.converged());
        }
    }
}

/// Contingencies, by their rows in the case from 1. A shunt goes by its bus's number.
struct Elements {
    std::vector<std::int64_t> branches{};
    std::vector<std::int64_t> generators{};
    std::vector<std::int64_t> shunts{};
};

/// From bench/scopf_peer.py, which models the extensive form by itself and solves it with Ipopt.
struct Reference {
    std::string name;
    SecurityMode mode;
    std::vector<double> optima; ///< $/h, least first.
    Elements unsecurable{};     ///< Ipopt finds no dispatch that secures one of these, even alone.
    Elements conflicting{};     ///< Also left out of Ipopt's problem. This choice is gridrisk's.
};

void check_left_out(const ScopfSearch& search, ContingencyStatus status, const Elements& expected) {
    Elements found;
    for (int at = 0; const AcOutage& contingency : search.problem().contingencies) {
        if (search.verdicts()[at++].status != status) {
            continue;
        }
        if (!contingency.branches.empty()) {
            found.branches.push_back(position(contingency.branches.front()) + 1);
        } else if (!contingency.generators.empty()) {
            found.generators.push_back(position(contingency.generators.front()) + 1);
        } else {
            found.shunts.push_back(search.problem().network.buses[contingency.shunts.front()].number);
        }
    }
    CHECK(found.branches == expected.branches);
    CHECK(found.generators == expected.generators);
    CHECK(found.shunts == expected.shunts);
}

void check_against_ipopt(const std::filesystem::path& file, const Reference& reference) {
    CAPTURE(reference.name, reference.mode);
    InputLog log;
    const Network network = read_matpower(read_text_file(file, log), log).network;
    const ScopfSearch search = searched(
        {.network = network, .rules = {.mode = reference.mode}, .contingencies = every_contingency(network)});
    REQUIRE(search.converged());
    check_left_out(search, ContingencyStatus::unsecurable, reference.unsecurable);
    check_left_out(search, ContingencyStatus::conflicting, reference.conflicting);
    const double cost = search.master().base.objective;
    const double nearest =
        std::ranges::min(reference.optima, {}, [&](double optimum) { return std::abs(optimum - cost); });
    // Ten times the solver's duality gap, which leaves room for Ipopt's own and for the rounding.
    CHECK(cost == Approx(nearest).epsilon(1e-6));
    CHECK((search.count(ContingencyStatus::binding) > 0) ==
          (nearest > (1 + 1e-4) * search.rounds().front().objective));
    CHECK(std::ssize(search.members()) <
          search.count(ContingencyStatus::secure) + search.count(ContingencyStatus::binding));
}

} // namespace

TEST_CASE("a SCOPF exports what one line carries, plus what the units can ramp") {
    const auto [mode, export_mw] =
        GENERATE(std::pair{SecurityMode::preventive, 60}, std::pair{SecurityMode::corrective, 70});
    ScopfProblem problem = problem_of(twin_lines(), mode, {trip({1}), trip({2})});
    problem.setup.rules.model = GENERATE(NetworkModel::ac, NetworkModel::dc);
    const ScopfSearch search = searched(problem);
    REQUIRE(search.converged());
    const OpfSolution& base = search.master().base;
    CHECK(search.rounds().front().objective == Approx(900).margin(0.01));
    CHECK(base.objective == Approx(2700 - 20 * export_mw).margin(0.01));
    CHECK(search.verdicts().front().status == ContingencyStatus::binding);
    CHECK(base.point.buses.front().price == Approx(10).margin(1e-3));
    CHECK(base.point.buses.back().price == Approx(30).margin(1e-3));
}

TEST_CASE("preventive security shares a lost unit by capacity") {
    // The 200 MW unit takes a third of what the 10 $/MWh one gave, and may send 30 MW: P / 3 <= 30.
    SmallSystem system(2);
    system.add_branch(1, 2, 0.001, 30);
    system.bus(2).load_mw = 150;
    system.add_unit(2, 300, 10);
    system.add_unit(1, 200, 50);
    system.add_unit(2, 400, 30);
    const ScopfSearch search = searched(problem_of(system, SecurityMode::preventive, {trip({}, {1})}));
    REQUIRE(search.converged());
    CHECK(search.master().base.objective == Approx(10 * 90 + 30 * 60).margin(0.01));
}

TEST_CASE("an interchange keeps its schedule after a contingency") {
    SmallSystem system = twin_lines();
    system.unit(1).max_mw = 0;
    system.unit(2).case_ramp_mw_per_minute = 100;
    ScopfProblem problem = problem_of(system, SecurityMode::corrective, {trip({1})});
    problem.setup.rules.interchanges = {{"north", BusIndex{0}, 200, 0, 10, 0}};
    const ScopfSearch search = searched(problem);
    REQUIRE(search.converged());
    CHECK(search.master().base.point.import_mw.front() == Approx(60).margin(1e-3));
}

TEST_CASE("a contingency that no dispatch secures is listed with its violation, and the others still bind") {
    SmallSystem system = twin_lines();
    system.add_bus(50);
    system.add_branch(1, 3, 0.001, 40);
    system.add_branch(1, 3, 0.001, 100);
    system.add_bus(5);
    system.add_branch(1, 4, 0.001);
    const SecurityMode mode = GENERATE(SecurityMode::preventive, SecurityMode::corrective);
    const ScopfSearch search = searched(problem_of(system, mode, {trip({1}), trip({4}), trip({5})}));
    REQUIRE(search.converged());
    CHECK(search.verdicts()[0].status == ContingencyStatus::binding);
    const ContingencyVerdict& lost = search.verdicts()[1];
    CHECK(lost.status == ContingencyStatus::unsecurable);
    CHECK(lost.checked.worst.kind == ViolationKind::overload);
    CHECK(lost.checked.worst.element == 2);
    CHECK(lost.checked.worst.value == Approx(50).margin(1e-3));
    CHECK(search.verdicts()[2].checked.dark_load_mw == 5);
}

TEST_CASE(
    "of two contingencies that can be secured one by one but not together, one is given up and listed") {
    // Each unit can pick up 10 MW of the other's, and together they give 90.
    const ScopfSearch search =
        searched(problem_of(twin_lines(), SecurityMode::corrective, {trip({}, {1}), trip({}, {2})}));
    REQUIRE(search.converged());
    CHECK(search.master().base.objective == Approx(900).margin(0.01));
    CHECK(search.verdicts().back().status == ContingencyStatus::secure);
    const ContingencyVerdict& lost = search.verdicts().front();
    CHECK(lost.status == ContingencyStatus::conflicting);
    CHECK(lost.checked.worst.kind == ViolationKind::active_output);
    CHECK(lost.checked.worst.excess_pu == Approx(0.8).margin(1e-3));
}

TEST_CASE("a SCOPF that runs out of rounds says so") {
    ScopfProblem problem = problem_of(twin_lines(), SecurityMode::preventive, {trip({1})});
    problem.rules.max_rounds = 1;
    const ScopfSearch search = searched(problem);
    CHECK_FALSE(search.converged());
    CHECK(search.verdicts().front().status == ContingencyStatus::violated);
}

TEST_CASE("the decomposed SCOPF equals the all-in-one problem") {
    SmallSystem system = six_bus_mesh();
    for (Branch& branch : system.network.branches) {
        branch.rate_a_mw = 70;
    }
    system.branch(9).least_tap = 0.9;
    system.branch(9).greatest_tap = 1.1;
    const SecurityMode mode = GENERATE(SecurityMode::preventive, SecurityMode::corrective);
    ScopfProblem problem{.network = system.network,
                         .rules = {.mode = mode},
                         .contingencies = every_contingency(system.network)};
    problem.rules.minutes = 20;
    check_against_all_in_one(problem);
}

TEST_CASE("the decomposed SCOPF equals Ipopt's extensive form on the six-bus example") {
    using enum SecurityMode;
    const Reference reference =
        GENERATE(Reference{"network", preventive, {10735.3815}},
                 Reference{"network", corrective, {9692.0491}, {.generators = {1, 2}}});
    check_against_ipopt(GRIDRISK_SOURCE_DIR "/data/six_bus/network.m", reference);
}

TEST_CASE("the decomposed SCOPF equals Ipopt's extensive form on public cases") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    using enum SecurityMode;
    const std::vector references{
        Reference{"case5_pjm", preventive, {23456.2084}, {.generators = {3, 5}}},
        Reference{"case5_pjm", corrective, {22060.6962}, {.generators = {3, 5}}},
        Reference{
            "case14_ieee", preventive, {2583.4917}, {.branches = {1, 2, 3, 10}, .generators = {1, 2, 3}}},
        Reference{"case14_ieee", corrective, {2599.0416}, {.branches = {1}, .generators = {1, 2, 3}}},
        Reference{"case24_ieee_rts",
                  preventive,
                  {74055.2724},
                  {.branches = {10, 27}},
                  {.branches = {7, 9, 13}, .shunts = {6}}},
        // gridrisk misses the least cost by 0.105%. It ends at the second value, a local optimum that Ipopt
        // reaches only when started there.
        Reference{"case24_ieee_rts", corrective, {77382.0836, 77463.2012}, {.branches = {10, 27}}},
        Reference{"case30_ieee",
                  preventive,
                  {8342.7489},
                  {.branches = {1, 2, 4, 5, 7, 36, 38}, .generators = {1, 2, 3}},
                  {.branches = {3, 6, 9, 13, 15, 16, 37}, .generators = {4, 5, 6}, .shunts = {10}}},
        Reference{"case30_ieee",
                  corrective,
                  {8287.0692},
                  {.branches = {1, 2, 4, 5, 7, 36, 38}, .generators = {1, 2, 3}}},
        Reference{"case57_ieee",
                  preventive,
                  {38378.0525},
                  {.branches = {8,  22, 29, 35, 36, 37, 38, 39, 40, 41, 42, 43, 46, 47,
                                48, 49, 50, 51, 52, 55, 59, 60, 61, 65, 66, 67, 79, 80},
                   .generators = {5, 7},
                   .shunts = {25}},
                  {.branches = {1, 7, 9, 10, 12, 15, 24, 25, 33, 44, 63, 68, 69, 70, 76}, .generators = {1}}},
        Reference{"case57_ieee",
                  corrective,
                  {39775.1058},
                  {.branches = {22, 29, 35, 36, 37, 38, 39, 40, 41, 42, 43, 46, 47,
                                48, 49, 50, 51, 52, 55, 60, 61, 65, 67, 79, 80},
                   .generators = {5, 7},
                   .shunts = {25}},
                  {.branches = {8}}},
    };
    for (const Reference& reference : references) {
        check_against_ipopt(*data / "cases/pglib" / ("pglib_opf_" + reference.name + ".m"), reference);
    }
}
