#include "gridrisk/numeric/interior_point/interior_point.hpp"
#include "gridrisk/numeric/ldl/sparse_ldl.hpp"
#include "gridrisk/opf/opf_program.hpp"

#include <catch2/catch.hpp>

#include <random>

using namespace gridrisk;

namespace {

/// Hock and Schittkowski's problem 71.
class Problem71 final : public NonlinearProgram {
public:
    Problem71() {
        for (int i = 0; i < 4; ++i) {
            shape_.jacobian.insert(shape_.jacobian.end(), {{0, i}, {1, i}});
            for (int j = 0; j <= i; ++j) {
                shape_.hessian.push_back({i, j});
            }
        }
    }
    const ProgramShape& shape() const override { return shape_; }
    bool values(std::span<const double> x, double& objective, std::span<double> rows) override {
        objective = x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
        rows[0] = x[0] * x[1] * x[2] * x[3];
        rows[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
        return true;
    }
    bool derivatives(std::span<const double> x, std::span<double> g, std::span<double> jacobian) override {
        const double sum = x[0] + x[1] + x[2];
        std::ranges::copy(std::array{x[3] * (x[0] + sum), x[0] * x[3], x[0] * x[3] + 1, x[0] * sum},
                          g.begin());
        for (int i = 0; i < 4; ++i) {
            jacobian[2 * i] = x[0] * x[1] * x[2] * x[3] / x[i];
            jacobian[2 * i + 1] = 2 * x[i];
        }
        return true;
    }
    void hessian(std::span<const double> x, double weight, std::span<const double> y,
                 std::span<double> entries) override {
        const std::array<double, 10> own{2 * x[3], x[3], 0, x[3], 0, 0, 2 * x[0] + x[1] + x[2],
                                         x[0],     x[0], 0};
        for (int k = 0; const auto [i, j] : shape_.hessian) {
            entries[k] =
                weight * own[k] + (i == j ? 2 * y[1] : y[0] * x[0] * x[1] * x[2] * x[3] / x[i] / x[j]);
            ++k;
        }
    }

private:
    ProgramShape shape_{{1, 5, 5, 1}, std::vector<Bounds>(4, {1, 5}), {{.lower = 25}, {40, 40}}, {}, {}};
};

/// Rosenbrock's valley, where every fifth evaluation and every seventh gradient fails.
class FragileValley final : public NonlinearProgram {
public:
    const ProgramShape& shape() const override { return shape_; }
    bool values(std::span<const double> x, double& objective, std::span<double> /*rows*/) override {
        objective = 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
        return ++evaluations % 5 != 0;
    }
    bool derivatives(std::span<const double> x, std::span<double> g,
                     std::span<double> /*jacobian*/) override {
        g[1] = 200 * (x[1] - x[0] * x[0]);
        g[0] = ++gradients_ % 7 == 0 ? std::nan("") : -2 * x[0] * g[1] - 2 * (1 - x[0]);
        return true;
    }

    int evaluations = 0;

private:
    ProgramShape shape_{{-1.2, 1}, std::vector<Bounds>(2, {-2, 2}), {}, {}, {}};
    int gradients_ = 0;
};

} // namespace

TEST_CASE("The sparse LDL solves a saddle-point system and counts its negative eigenvalues") {
    // A positive definite block, bordered by rows of full rank, has one for each of those rows.
    constexpr int variables = 150;
    constexpr int size = 250;
    std::mt19937 random(GENERATE(1, 2, 3));
    const auto any_value = [&] { return static_cast<double>(random() % 2000) / 1000 - 1; };
    std::vector<MatrixPlace> places;
    std::vector<double> entries;
    const auto add = [&](int i, int j, double value) {
        places.push_back({std::min(i, j), std::max(i, j)});
        entries.push_back(value);
    };
    for (int i = 0; i < size; ++i) {
        add(i, i, i < variables ? 8 + std::pow(10.0, 3 * any_value()) : 0);
        const int own = i < variables ? i : i - variables;
        add(i, (own + 1 + static_cast<int>(random() % 100)) % variables, any_value());
        if (i >= variables) {
            add(i, own, 3);
        }
    }
    const MergedPlaces merged = merge_places(size, size, places);
    std::vector<double> values(merged.pattern.entries());
    std::vector<double> expected(size);
    std::ranges::generate(expected, any_value);
    std::vector<double> product(size);
    for (std::size_t k = 0; k < places.size(); ++k) {
        const auto [i, j] = places[k];
        values[merged.entry_of[k]] += entries[k];
        product[i] += entries[k] * expected[j];
        product[j] += i == j ? 0 : entries[k] * expected[i];
    }
    // Told of no constraints, it must find its way round the zeros by making columns wait.
    SparseLdl factors(merged.pattern, GENERATE_COPY(variables, size));
    const Inertia inertia = factors.factorise(values);
    CHECK(inertia.negative == size - variables);
    CHECK(inertia.zero == 0);
    factors.solve(product);
    CHECK_THAT(product, Catch::Approx(expected).margin(1e-8));
}

TEST_CASE("The interior-point solver reaches the published optimum of Hock and Schittkowski's problem 71") {
    Problem71 problem;
    const InteriorResult result =
        minimise(problem, {.curvature = GENERATE(Curvature::exact, Curvature::quasi_newton)});
    REQUIRE(result.optimal());
    CHECK(result.objective == Approx(17.0140173).epsilon(1e-7));
    CHECK_THAT(result.x, Catch::Approx(std::vector{1.0, 4.7429994, 3.8211503, 1.3794082}).margin(1e-5));
}

TEST_CASE("The interior-point solver backs off from evaluations that fail, and stops when told") {
    FragileValley valley;
    InteriorOptions options{.curvature = Curvature::quasi_newton};
    SECTION("to the end") {
        const InteriorResult result = minimise(valley, options);
        REQUIRE(result.optimal());
        CHECK_THAT(result.x, Catch::Approx(std::vector{1.0, 1.0}).margin(1e-3));
    }
    SECTION("by the callback") {
        options.on_iteration = [](const InteriorIteration& line, auto) { return line.iteration < 3; };
        const InteriorResult result = minimise(valley, options);
        CHECK(result.status == InteriorStatus::stopped);
        CHECK(result.log.size() == 4);
    }
    SECTION("by the limit") {
        options.max_iterations = 2;
        CHECK(minimise(valley, options).status == InteriorStatus::iteration_limit);
    }
    SECTION("at the start") {
        valley.evaluations = 4;
        CHECK(minimise(valley, options).status == InteriorStatus::evaluation_failed);
    }
}

TEST_CASE("Each interior-point method gives a convex program's closed form, with its multipliers") {
    // The point of the unit disc that is furthest along (3, 4), with z = 2 x twice over and a fixed cost.
    OpfProgram program;
    const int x = program.add_variable({-5, 5}, 3);
    const int y = program.add_variable({}, -2);
    const int z = program.add_variable({}, 0);
    const int fixed = program.add_variable({2, 2}, 0);
    const int disc = program.add_row({.upper = 1});
    program.add_monomial(disc, {1, x, 2});
    program.add_monomial(disc, {1, y, 2});
    program.add_row({0, 0}, {{z}, {x, -2}});
    program.add_row({0, 0}, {{z}, {x, -2}});
    for (const LinearTerm& term : {LinearTerm{z, -1.5}, {y, -4}, {fixed, 7}}) {
        program.add_linear(objective_row, term);
    }
    using enum InteriorMethod;
    const InteriorMethod method = GENERATE(primal_dual, logarithmic_barrier, centres);
    CAPTURE(method);
    const InteriorResult result = minimise(program, {.method = method});
    REQUIRE(result.optimal());
    CHECK(result.objective == Approx(14 - 5).epsilon(1e-6));
    CHECK_THAT(result.x, Catch::Approx(std::vector{0.6, 0.8, 1.2, 2.0}).margin(1e-5));
    CHECK(result.row_multipliers[disc] == Approx(2.5).epsilon(1e-3));
    CHECK(result.variable_multipliers[fixed] == -7);
}

TEST_CASE("The interior-point solver leaves a maximum, and a start that traps plain Newton steps") {
    OpfProgram program;
    SECTION("a concave objective") {
        program.add_monomial(objective_row, {-1, program.add_variable({-1, 3}, 0.5), 2});
        CHECK(minimise(program).objective == Approx(-9));
    }
    SECTION("Waechter and Biegler's example") {
        const int x = program.add_variable({}, -2);
        program.add_monomial(program.add_row({1, 1}, {{program.add_variable({.lower = 0}, 3), -1}}),
                             {1, x, 2});
        program.add_row({0.5, 0.5}, {{x}, {program.add_variable({.lower = 0}, 1), -1}});
        program.add_linear(objective_row, {x});
        const InteriorResult result = minimise(program);
        // The violation has a local minimum at -1, and finding that is an honest end too.
        CHECK(result.x[x] == Approx(result.optimal() ? 1 : -1).margin(1e-5));
        CHECK((result.optimal() || result.status == InteriorStatus::infeasible));
    }
}

TEST_CASE("The interior-point solver names the bounds that conflict, and tells an unbounded program") {
    OpfProgram program;
    const int x = program.add_variable({0, 1}, 0);
    const int y = program.add_variable({0, 2}, 0);
    const int bystander = program.add_variable({.lower = 0}, 1);
    SECTION("infeasible") {
        const int sum = program.add_row({.lower = 5}, {{x}, {y}});
        program.add_row({.upper = 10}, {{bystander}});
        const InteriorResult result = minimise(program);
        REQUIRE(result.status == InteriorStatus::infeasible);
        CHECK(result.violation == Approx(2));
        CHECK(result.row_multipliers[sum] == Approx(-1));
        CHECK_THAT(result.variable_multipliers, Catch::Approx(std::vector{1.0, 1.0, 0.0}).margin(1e-5));
    }
    SECTION("crossed bounds") {
        program.variable_bounds(y) = {3, 2};
        CHECK(minimise(program).status == InteriorStatus::infeasible);
    }
    SECTION("unbounded") {
        program.add_linear(objective_row, {bystander, -1});
        CHECK(minimise(program).status == InteriorStatus::unbounded);
    }
}
