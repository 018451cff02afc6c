#include "gridrisk/commands/commands.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/numeric/linear_sum.hpp"
#include "gridrisk/outages/midterm/failure_scenarios.hpp"
#include "gridrisk/outages/midterm/flow_model.hpp"
#include "gridrisk/outages/midterm/midterm_solver.hpp"
#include "gridrisk/outages/midterm/plan_annealing.hpp"
#include "gridrisk/outages/midterm/resource_use.hpp"
#include "outages/midterm_reference.hpp"
#include "outages/six_bus.hpp"
#include "support/small_system.hpp"

#include "gridrisk/commands/outages/outages_input.hpp"

#include <catch2/catch.hpp>

namespace gridrisk::testing {
namespace {

using namespace outages;

MidtermReference random_midterm(std::uint64_t seed, int modes, int blocks) {
    Random random(seed);
    MidtermReference made{{2190, random.uniform(100, 400), {}, {}}, {}};
    for (int mode = 0; mode < modes; ++mode) {
        made.data.modes.push_back({mode / 2,
                                   "",
                                   {random.uniform(1.5, 3.5), random.uniform(1.5, 3)},
                                   random.uniform(0, 2),
                                   8 + random.below(100),
                                   {random.uniform(20, 100), random.uniform(500, 5000)},
                                   {random.uniform(20, 120), random.uniform(1e4, 1e5)},
                                   2});
    }
    for (int block = 0; block < blocks; ++block) {
        made.data.blocks.push_back(
            {random.uniform(50, 120), random.uniform(25, 65) * modes, 1 + random.below(2)});
    }
    made.rise.assign((modes + 1) / 2, std::vector<double>(blocks));
    for (std::vector<double>& asset : made.rise) {
        std::ranges::generate(asset, [&] { return random.uniform(0, 3e5); });
    }
    made.forbidden.insert({random.below(modes), random.below(blocks)});
    return made;
}

MidtermProblem problem_of(const MidtermReference& reference) {
    MidtermProblem problem(reference.data, reference.rise);
    for (const auto& [mode, block] : reference.forbidden) {
        problem.forbid(mode, block);
    }
    return problem;
}

/// Equations 9 to 16, with each rate in failures a block.
MixedIntegerProgram paper_model(const MidtermReference& reference) {
    const MidtermData& data = reference.data;
    MixedIntegerProgram model;
    LinearProgram& program = model.relaxation;
    std::vector<LinearSum> labour(reference.blocks());
    std::vector<LinearSum> crews(reference.blocks());
    std::map<std::pair<int, int>, LinearSum> of_asset;
    for (int index = 0; index < reference.modes(); ++index) {
        const AssetMode& mode = data.modes[index];
        const auto stair = [&](double age, int later) {
            return reference.rate(index, age, later) * data.block_hours;
        };
        const double least = stair(0, 0);
        const double most = stair(mode.age_years, reference.blocks());
        std::vector<LinearSum> x;
        for (int block = 0; block < reference.blocks(); ++block) {
            const double price = data.blocks[block].labour_price;
            const double whole_task = reference.rise[mode.asset][block] * mode.task_hours / data.block_hours;
            const double lead = data.lead_time_hours / data.block_hours;
            x.push_back(add_variable(
                program, {0, 1, whole_task + price * mode.task.labour_hours + mode.task.material_cost}));
            model.integer_columns.push_back(x.back().terms[0].column);
            program.columns.back().upper = reference.forbidden.contains({index, block}) ? 0 : 1;
            const LinearSum lambda =
                add_variable(program, {least, most,
                                       lead * reference.rise[mode.asset][block] +
                                           price * mode.repair.labour_hours + mode.repair.material_cost});
            const LinearSum z = add_variable(program, {0, most, -lead * whole_task});
            require_at_most(program, least * x.back(), z);
            require_at_most(program, z, most * x.back());
            require_at_most(program, lambda - most * (1 - x.back()), z);
            require_at_most(program, z, lambda - least * (1 - x.back()));
            LinearSum recent;
            for (int back = 0; back <= block; ++back) {
                recent.add(1, x[block - back]);
                require_at_most(program,
                                (back < block ? stair(0, back + 1) : stair(mode.age_years, block)) *
                                    (1 - recent),
                                lambda);
            }
            labour[block].add(1, mode.task.labour_hours * x.back() + mode.repair.labour_hours * lambda);
            crews[block].add(1, x.back());
            of_asset[{mode.asset, block}].add(1, x.back());
        }
    }
    for (int block = 0; block < reference.blocks(); ++block) {
        require_between(program, 0, labour[block], data.blocks[block].labour_hours);
        require_between(program, 0, crews[block], data.blocks[block].most_tasks);
    }
    for (const auto& [key, tasks] : of_asset) {
        require_between(program, 0, tasks, 1);
    }
    return model;
}

} // namespace

TEST_CASE("the midterm stage equals the enumeration of every plan", "[outages]") {
    int feasible = 0;
    int infeasible = 0;
    for (std::uint64_t seed = 1; seed <= 30; ++seed) {
        INFO("seed " << seed);
        MidtermReference reference = random_midterm(seed, 3, 4);
        reference.data.blocks[seed % 4].labour_hours /= seed % 3 == 0 ? 12 : 1;
        const double least = reference.least_cost();
        const MidtermSolution solution = solve_midterm(problem_of(reference), {});
        if (std::isinf(least)) {
            ++infeasible;
            CHECK(solution.plan.empty());
            CHECK(std::isinf(solution.bound));
        } else {
            ++feasible;
            CHECK(solution.cost == Approx(least).epsilon(1e-9));
            CHECK(solution.bound == solution.cost);
        }
    }
    CHECK(feasible >= 15);
    CHECK(infeasible >= 1);
}

TEST_CASE("annealing alone finds the enumerated optimum from a plan with no tasks", "[outages]") {
    int improved = 0;
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        INFO("seed " << seed);
        const MidtermReference reference = random_midterm(seed, 3, 4);
        const double start = reference.cost(0);
        const double least = reference.least_cost();
        if (std::isinf(start) || start == least) {
            continue;
        }
        const MidtermProblem problem = problem_of(reference);
        unsigned tasks = 0;
        for (int mode = 0; const std::vector<int>& blocks : anneal(problem, ByLimit(problem), MidtermPlan(3),
                                                                   {start - least, 100'000, seed})) {
            for (const int block : blocks) {
                tasks |= 1U << static_cast<unsigned>(mode * reference.blocks() + block);
            }
            ++mode;
        }
        CHECK(reference.cost(tasks) == Approx(least).epsilon(1e-9));
        ++improved;
    }
    CHECK(improved >= 10);
}

TEST_CASE("with labour and crews short, the midterm stage closes its gap without branching", "[outages]") {
    MidtermReference reference = random_midterm(1, 120, 12);
    reference.data.block_hours = 730;
    std::ranges::fill(reference.data.blocks, BlockResources{100, 750, 6});
    const MidtermProblem problem = problem_of(reference);
    const MidtermSolution solution = solve_midterm(problem, {0.002, 0});
    const double relaxed =
        solve(FlowModel(problem, every_arc(problem)).labelled().program.relaxation).objective;
    CHECK(is_feasible(problem, solution.plan));
    CHECK(solution.bound <= relaxed * (1 + 1e-9));
    CHECK(solution.bound >= 0.998 * solution.cost);
}

TEST_CASE("the flow model reaches the optimum of the paper's model, from a tighter relaxation", "[outages]") {
    const auto compare = [](const MidtermReference& reference) {
        const MidtermProblem problem = problem_of(reference);
        const MixedIntegerProgram paper = paper_model(reference);
        const MixedIntegerProgram flow = FlowModel(problem, every_arc(problem)).labelled().program;
        const MipSolution expected = solve(paper, {});
        REQUIRE(expected.status == MipStatus::within_gap);
        CHECK(solve(flow, {}).objective == Approx(expected.objective).epsilon(1e-7));
        CHECK(solve_midterm(problem, {}).cost == Approx(expected.objective).epsilon(1e-7));
        CHECK(solve(flow.relaxation).objective > solve(paper.relaxation).objective);
    };
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        MidtermReference reference = random_midterm(seed, 4, 7);
        for (BlockResources& block : reference.data.blocks) {
            block.labour_hours += 40;
        }
        compare(reference);
    }

    Study study =
        load_study(shipped("configs/outages.toml"), {"outages.block_hours=1456", "outages.labour_hours=700"});
    MidtermReference six_bus{read_outage_study(study, {}).midterm->data, {}};
    six_bus.rise.assign(4, {9e4, 5e4, 8e4, 4e4, 6e4, 2e5});
    compare(six_bus);
}

TEST_CASE("fixed intervals move only as far as the limits ask", "[outages]") {
    MidtermReference reference = random_midterm(1, 3, 8);
    reference.forbidden.clear();
    std::ranges::fill(reference.data.blocks, BlockResources{100, no_limit, 2});
    for (AssetMode& mode : reference.data.modes) {
        mode.interval_blocks = 4;
    }
    // The first two modes are of one asset.
    CHECK(fixed_interval_plan(problem_of(reference)) == MidtermPlan{{3, 7}, {2, 6}, {3, 7}});
}

TEST_CASE("scenarios have the probabilities of equation 3", "[outages]") {
    // In 876 hours these are out with the probabilities 0.5 (the asset itself), 0.1, 0.02 and 0.6.
    const std::vector<FailureProcess> processes{
        {"", trip({1}), {5}}, {"", trip({2}), {1}}, {"", trip({3}), {0.2}}, {"", trip({}, {1}), {6}}};
    const std::vector assets{BranchIndex{0}};
    const FailureScenarios some = list_scenarios(assets, processes, 876, 0.05);
    const auto share_of = [&](const Outage& outage) {
        const auto number = std::ranges::find(some.outages, outage) - some.outages.begin();
        return std::ranges::find(some.of_asset[0], number, &FailureScenario::outage)->share;
    };
    REQUIRE(some.outages.size() == 3);
    CHECK(share_of(trip({1})) == Approx(0.9 * 0.98 * 0.4));
    CHECK(share_of(trip({1}, {1})) == Approx(0.9 * 0.98 * 0.6));
    CHECK(share_of(trip({1, 2}, {1})) == Approx(0.1 * 0.98 * 0.6));
    CHECK(some.share_left_out(0) == Approx(0.02 + 0.1 * 0.98 * 0.4));

    const FailureScenarios all = list_scenarios(assets, processes, 876, 1e-9);
    CHECK(all.outages.size() == 8);
    CHECK(all.share_left_out(0) < 1e-12);
    CHECK_THROWS_AS(list_scenarios(assets, processes, 1500, 0.05), InputError);
}

} // namespace gridrisk::testing
