#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/maintenance/knapsack.hpp"
#include "gridrisk/maintenance/required_tasks.hpp"
#include "gridrisk/maintenance/resource_advice.hpp"
#include "gridrisk/maintenance/risk_reduction.hpp"
#include "gridrisk/maintenance/selection.hpp"
#include "gridrisk/maintenance/selection_methods.hpp"
#include "maintenance/selection_checker.hpp"

#include <catch2/catch.hpp>

namespace gridrisk::testing {
namespace {

constexpr double unlimited = TaskCategory::unlimited;

/// Two tasks share each of the first assets. Now and then a limit is missing, or a task is forced.
SelectionProblem random_problem(std::uint64_t seed, int tasks, int periods) {
    Random random(seed);
    const auto limit = [&](double low, double high) {
        return random.uniform() < 0.15 ? unlimited : random.uniform(low, high);
    };
    const auto by_period = [&](double low, double high) {
        std::vector<double> values(periods);
        std::ranges::generate(values, [&] { return random.uniform(low, high); });
        return values;
    };
    SelectionProblem problem{periods, std::vector<std::string>(tasks - tasks / 3), {},
                             {},      std::vector(periods, limit(6, 20)),          {}};
    for (const char* name : {"a", "b"}) {
        problem.categories.push_back({name, limit(tasks, 3 * tasks), std::vector(periods, limit(7, 16))});
    }
    for (int index = 0; index < tasks; ++index) {
        const bool is_forced = index < std::ssize(problem.assets) && random.below(2 * tasks) == 0;
        CandidateTask& task = problem.tasks.emplace_back(CandidateTask{
            "task" + std::to_string(index), index % static_cast<int>(problem.assets.size()), random.below(2),
            1 + random.below(5) / 2, random.uniform(2, 9), random.uniform(1, 9),
            is_forced ? TaskState::forced : TaskState::open, "", by_period(-20, 100), by_period(0, 8)});
        while (std::ssize(task.bar) < periods) {
            task.bar.push_back(random.uniform() < 0.1 ? Bar::blocked : Bar::none);
        }
    }
    problem.exclusions = {{{0, 1}, 1, {0, 1, 2}}, {{1, 2, 3}, 2, {1}}};
    return problem;
}

SelectionSetup setup_for(SelectionMethod method, double dp_share = 1) {
    return {method, dp_share, 0.001, 100, 50000, 2, 2};
}

/// One period, in which each task needs 10 hours and $100.
SelectionProblem one_period(const std::vector<TaskCategory>& categories,
                            const std::vector<std::vector<double>>& gains) {
    SelectionProblem problem{1, {}, categories, {}, {unlimited}, {}};
    for (int category = 0; category < std::ssize(gains); ++category) {
        for (const double gain : gains[category]) {
            problem.tasks.push_back({"",
                                     problem.task_count(),
                                     category,
                                     1,
                                     10,
                                     100,
                                     TaskState::open,
                                     "",
                                     {gain},
                                     {0},
                                     {Bar::none}});
            problem.assets.emplace_back();
        }
    }
    return problem;
}

} // namespace

TEST_CASE("small selections equal brute force", "[schedule]") {
    int feasible = 0;
    for (int seed = 0; seed < 80; ++seed) {
        CAPTURE(seed);
        const SelectionProblem problem = random_problem(seed, 7, 4);
        const std::optional<double> best = best_by_brute_force(problem);
        if (!best) {
            CHECK_THROWS_AS(select_tasks(problem, setup_for(SelectionMethod::search), one_after_another),
                            InputError);
            continue;
        }
        ++feasible;
        for (const SelectionSetup& setup :
             {setup_for(SelectionMethod::search), setup_for(SelectionMethod::milp),
              setup_for(SelectionMethod::rlp_dph), setup_for(SelectionMethod::rlp_dph, 0)}) {
            const Selection selection = select_tasks(problem, setup, one_after_another);
            const std::optional<double> objective = checked_objective(problem, selection.starts);
            REQUIRE(objective);
            CHECK(selection.objective == Approx(*objective));
            CHECK(selection.bound >= *best - 1e-6);
            if (setup.method != SelectionMethod::rlp_dph) {
                CHECK(*objective == Approx(*best));
                CHECK(selection.bound == Approx(*best));
            }
        }
    }
    CHECK(feasible > 50);
    CHECK(feasible < 80);
}

TEST_CASE("the annealing and the knapsack bound each hold on their own", "[schedule]") {
    int tighter = 0;
    for (int seed = 100; seed < 140; ++seed) {
        CAPTURE(seed);
        const SelectionProblem problem = random_problem(seed, 7, 4);
        const std::optional<double> best = best_by_brute_force(problem);
        if (!best) {
            continue;
        }
        const Packing packing(problem);
        const Choice start = place_required(problem, packing);
        const RowPrices prices = Relaxation(packing, start).solve();
        // Told of a plan far below the best, the bound has no help in stopping above it.
        const double bound = bound_by_crew_knapsacks(packing, prices, *best - 50, 200);
        CHECK(bound >= *best - 1e-6);
        tighter += bound < prices.bound - 1 ? 1 : 0;
        const Choice found = anneal(packing, prices, start, {50000, 40, 4, 1});
        CHECK(checked_objective(problem, packing.starts_of(found)).value() == Approx(*best));
    }
    CHECK(tighter > 10);
}

TEST_CASE("a knapsack equals brute force", "[schedule]") {
    Random random(7);
    for (int trial = 0; trial < 200; ++trial) {
        std::vector<KnapsackItem> items;
        for (int id = 0; id < 10; ++id) {
            const double weight = random.below(8) == 0 ? 0 : random.uniform(1, 20);
            items.push_back({id, weight + random.uniform(0.1, 5), weight});
        }
        const double capacity = random.uniform(0, 70);
        double best = 0;
        for (unsigned set = 0; set < 1024; ++set) {
            KnapsackItem sum;
            for (const KnapsackItem& item : items) {
                sum.profit += ((set >> item.id) & 1U) * item.profit;
                sum.weight += ((set >> item.id) & 1U) * item.weight;
            }
            best = sum.weight <= capacity ? std::max(best, sum.profit) : best;
        }
        const KnapsackFill fill = fill_knapsack(items, capacity);
        KnapsackItem sum;
        for (const int id : fill.ids) {
            sum = {0, sum.profit + items[id].profit, sum.weight + items[id].weight};
        }
        CHECK(sum.weight <= capacity);
        CHECK(sum.profit == Approx(best));
        CHECK(fill.bound == Approx(best));
    }
}

TEST_CASE("the speed control is the share left to dynamic programming", "[schedule]") {
    // By ratio the first two go in, and then the last. The best fill has the middle two.
    const std::vector<KnapsackItem> items{{0, 9, 3}, {1, 14, 5}, {2, 13, 5}, {3, 1, 1}, {4, 17, 7}};
    CHECK(fill_knapsack(items, 10, 0).profit == 9 + 14 + 1);
    CHECK(fill_knapsack(items, 10, 0.6).profit == 9 + 17);
    CHECK(fill_knapsack(items, 10, 1).profit == 14 + 13);
}

// Equation 15 is (0.06 / 0.08) x 0.002 x the consequences after the task: 700,000 and 400,000, then none.
// With half-year periods the task ends after 1, 1.5 and 2 years, so equation 16 is 50,000 x (1 - 1.1^-2) =
// 8677.686 over 1.1^3, 1.1^2.5 and 1.1^2.
TEST_CASE("equations 14 to 16 match a case worked by hand", "[schedule]") {
    const TaskGains gains{{{0.002, 0.08, 0.06, 4, 2}}, 50000};
    const std::vector<double> consequence{100000, 200000, 300000, 400000};
    const std::vector<double> outage_cost{10, 20, 40, 80};
    const auto terms = risk_reduction_by_start(gains, 2, consequence, outage_cost, {0.1, 0.5, 0});
    CHECK(terms[0].from_failures == Approx(1050));
    CHECK(terms[0].total() == Approx(1050 + 6519.674 - 30).margin(1e-3).epsilon(0));
    CHECK(terms[1].total() == Approx(600 + 6837.892 - 60).margin(1e-3).epsilon(0));
    CHECK(terms[2].total() == Approx(0 + 7171.641 - 120).margin(1e-3).epsilon(0));
    CHECK(terms[3].total() == 0);
}

TEST_CASE("a multiplier is the gain of the task at the margin", "[schedule]") {
    // $150 buys the first task and half of the second. 25 hours do two tasks and half of the third.
    const SelectionProblem problem =
        one_period({{"money", 150, {1000}}, {"crew", 1000, {25}}}, {{900, 500, 100}, {800, 600, 400}});
    const ResourceAdvice advice = advise_on_resources(problem, 0, 1, one_after_another);
    CHECK(advice.lp_bound == Approx(900 + 250 + 800 + 600 + 200));
    CHECK(advice.categories[0].gain_per_dollar == Approx(5));
    CHECK(advice.categories[0].gain_per_labour_hour == 0);
    CHECK(advice.categories[1].gain_per_dollar == 0);
    CHECK(advice.categories[1].gain_per_labour_hour == Approx(40));
    const ResourcePoint& twice_the_money = advice.curves.at(3);
    CHECK(twice_the_money.factor == 2);
    CHECK(twice_the_money.gain == Approx(250 + 100));
}

TEST_CASE("reallocation moves resources to where they gain, and keeps their sum", "[schedule]") {
    const SelectionProblem problem =
        one_period({{"money", 150, {1000}}, {"crew", 1000, {25}}}, {{900, 500, 100}, {800, 600, 400}});
    const std::vector<Allocation> steps = reallocate(problem, 5, 1);
    REQUIRE(steps.size() == 2);
    CHECK(steps[0].objective == 900 + 800 + 600);
    CHECK(steps[1].objective == 900 + 500 + 100 + 800 + 600 + 400);
    CHECK(steps[1].categories[0].budget + steps[1].categories[1].budget == 1150);
    CHECK(steps[1].categories[0].labour_hours + steps[1].categories[1].labour_hours == 1025);
}

TEST_CASE("a larger selection is feasible, and the search improves on RLP-DPH", "[schedule]") {
    SelectionProblem problem = random_problem(3, 150, 30);
    problem.categories = {{"a", 150, std::vector(30, 11.0)}, {"b", 150, std::vector(30, 11.0)}};
    problem.max_outage_risk.assign(30, 10);
    const Selection first = select_tasks(problem, setup_for(SelectionMethod::rlp_dph), one_after_another);
    const Selection best = select_tasks(problem, setup_for(SelectionMethod::search), one_after_another);
    CHECK(checked_objective(problem, first.starts).value() == Approx(first.objective));
    CHECK(checked_objective(problem, best.starts).value() == Approx(best.objective));
    CHECK(best.objective > first.objective);
    CHECK(best.bound <= first.bound);
}

} // namespace gridrisk::testing
