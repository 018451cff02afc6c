#include "gridrisk/ageing/best_temperatures.hpp"
#include "gridrisk/ageing/paper_insulation.hpp"
#include "gridrisk/ageing/receding_horizon.hpp"
#include "gridrisk/core/random.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;

namespace {

constexpr double activation_k = 111000 / 8.314;
constexpr double yearly_factor = 250 * 1.07e8 * 8760;

double paper_wear_per_year(double celsius) {
    return yearly_factor * std::exp(-activation_k / (celsius + 273));
}

/// Where the derivative of equation 10 is 0: the beta for which a temperature is best.
double beta_for(double celsius) {
    return paper_wear_per_year(celsius) * activation_k / std::pow(celsius + 273, 2);
}

WearModel paper_model(double beta) {
    return {{{"paper", PaperInsulation().wear_per_year()}}, {}, beta};
}

WearPlan without_actions(const WearModel& model, double wear, int years = 20) {
    return best_temperatures(model, {wear}, std::vector(years, no_wear_action));
}

double farthest_from(const WearPlan& plan, double celsius) {
    const auto [least, most] = std::ranges::minmax(plan.hot_spot_c);
    return std::max(celsius - least, most - celsius);
}

/// Paper, and a part that wears out in 4 to 10 years, with a repair and a replacement.
WearModel random_model(Random& random) {
    WearModel model = paper_model(random.uniform(0.001, 0.008));
    model.stresses[0].failures_per_year = random.uniform(0, 0.1);
    model.stresses[0].failure_exponent = random.uniform(1, 4);
    Arrhenius law{1, random.uniform(10, 80)};
    law.factor = 1 / (law.at(87.5) * random.uniform(4, 10));
    model.stresses.push_back(
        {"part", law, random.uniform(0, 0.05), random.uniform(0, 0.2), random.uniform(1, 4)});
    model.actions = {{"repair", random.uniform(0.02, 0.08), {1, random.uniform(0, 0.5)}},
                     {"replace", random.uniform(0.5, 1.2), {0, 0}}};
    return model;
}

/// Equation 4 as written, by trying every action and whole degree in every year.
double brute_force(const WearModel& model, const Wear& wear, int years) {
    if (years == 0) {
        return 0;
    }
    double best = INFINITY;
    for (const WearAction& action : {WearAction{"", 0, {1, 1}}, model.actions[0], model.actions[1]}) {
        for (int celsius = 80; celsius <= 95; ++celsius) {
            double cost = action.cost - model.benefit_per_degree * (celsius - 87.5);
            Wear next(2);
            for (int i = 0; i < 2; ++i) {
                const WearStress& stress = model.stresses[i];
                next[i] = action.kept[i] * wear[i] + stress.wear_per_year.at(celsius);
                cost += stress.life_cost * (next[i] - wear[i]) +
                        stress.failures_per_year * std::pow(wear[i], stress.failure_exponent);
            }
            if (next[0] <= 1 && next[1] <= 1) {
                best = std::min(best, cost + brute_force(model, next, years - 1));
            }
        }
    }
    return best;
}

} // namespace

TEST_CASE("the best temperatures of Bajracharya's three betas", "[ageing]") {
    const auto [beta, celsius] =
        GENERATE(table<double, double>({{0.00115285, 82}, {0.00198430, 87.5}, {0.00335856, 93}}));
    CHECK(farthest_from(without_actions(paper_model(beta), 0), celsius) < 1e-4);
}

TEST_CASE("the optimiser finds the closed-form optimum, at and beyond the bounds too", "[ageing]") {
    for (int quarters = 60 * 4; quarters <= 130 * 4; ++quarters) {
        const double celsius = quarters / 4.0;
        const WearPlan plan = without_actions(paper_model(beta_for(celsius)), 0);
        const double best = std::clamp(celsius, 80.0, 95.0);
        CAPTURE(celsius);
        REQUIRE(plan.converged);
        CHECK(farthest_from(plan, best) <= (best == celsius ? 1e-9 : 0));
        CHECK(plan.end.costs.total() ==
              Approx(20 * (paper_wear_per_year(best) - beta_for(celsius) * (best - 87.5))).epsilon(1e-10));
    }
    CHECK(farthest_from(without_actions(paper_model(0), 0), 80) == 0);
    CHECK(farthest_from(without_actions(paper_model(1), 0), 95) == 0);
}

TEST_CASE("old paper is run so that it just lasts the horizon, or is said not to", "[ageing]") {
    const double beta = GENERATE(0.003, 0.1, 1.0);
    const double wear = GENERATE(0.5, 0.8);
    // The limit binds in the last year alone, so all years are alike: 20 rate(T) = 1 - wear.
    const double celsius = activation_k / std::log(20 * yearly_factor / (1 - wear)) - 273;
    const WearPlan plan = without_actions(paper_model(beta), wear);
    CHECK(plan.converged);
    CHECK(plan.is_feasible());
    CHECK(farthest_from(plan, celsius) < 1e-7);

    const WearPlan hopeless = without_actions(paper_model(beta), 0.83);
    CHECK_FALSE(hopeless.is_feasible());
    CHECK(farthest_from(hopeless, 80) == 0);
}

TEST_CASE("the plan's gradient and Hessian equal finite differences", "[ageing]") {
    Random random(1);
    const WearModel model = random_model(random);
    const Wear start{0.99, 0.9};
    const std::vector actions{no_wear_action, 0, no_wear_action, 1, no_wear_action};
    const std::vector<double> point{81, 93, 85, 90, 88};
    PenalisedWearCost cost(model, start, actions);
    REQUIRE(cost.tighten(point) > 0);
    const SecondOrderValue at = cost(point);
    constexpr double h = 1e-4;
    for (std::size_t i = 0; i < point.size(); ++i) {
        auto up = point;
        auto down = point;
        up[i] += h;
        down[i] -= h;
        CHECK(at.gradient[i] == Approx((cost(up).value - cost(down).value) / (2 * h)).margin(1e-9));
        for (std::size_t j = 0; j <= i; ++j) {
            CHECK(at.hessian[i * point.size() + j] ==
                  Approx((cost(up).gradient[j] - cost(down).gradient[j]) / (2 * h)).margin(1e-10));
        }
    }
}

TEST_CASE("actions and temperatures together are as good as brute force", "[ageing]") {
    Random random(GENERATE(range(1, 7)));
    const WearModel model = random_model(random);
    const Wear start{random.uniform(0, 1), random.uniform(0.5, 1)};
    const WearSearch search = search_actions(model, start, 3, 27);
    CHECK(search.proven);
    CHECK(search.best.is_feasible());
    const double on_grid = brute_force(model, start, 3);
    CHECK(search.best.end.costs.total() <= on_grid + 1e-9);
    // Rounding three temperatures down keeps a plan feasible, and loses at most beta for each.
    CHECK(search.best.end.costs.total() >= on_grid - 3 * model.benefit_per_degree);
}

TEST_CASE("the local search finds what trying every sequence finds", "[ageing]") {
    Random random(GENERATE(range(1, 31)));
    const WearModel model = random_model(random);
    const Wear start{random.uniform(0, 1), random.uniform(0, 1)};
    const WearSearch all = search_actions(model, start, 7, 2187);
    const WearSearch local = search_actions(model, start, 7, 400);
    CHECK(all.proven);
    CHECK_FALSE(local.proven);
    CHECK(local.best.is_feasible());
    CHECK(local.best.end.costs.total() == Approx(all.best.end.costs.total()).margin(1e-8));
    CHECK(search_actions(model, start, 7, 3).sequences <= 3);
}

TEST_CASE("a receding horizon plans again from each measurement", "[ageing]") {
    const WearProblem problem{paper_model(beta_for(90)), {0}, {{2, 0, 0.75}}, 20, 3};
    const WearCourse course = plan_with_receding_horizon(problem);
    REQUIRE(course.years.size() == 22);
    CHECK(course.years[1].hot_spot_c == Approx(90));
    CHECK(course.years[1].end[0] == Approx(2 * paper_wear_per_year(90)));
    CHECK(course.years[2].start[0] == 0.75);
    CHECK(paper_wear_per_year(course.years[2].hot_spot_c) == Approx(0.25 / 20));
    CHECK(course.costs.wear == Approx(2 * paper_wear_per_year(90) + 0.25));
    CHECK((course.feasible && course.converged && course.proven));
}
