#include "gridrisk/core/random.hpp"
#include "gridrisk/numeric/mixed_integer_program.hpp"

#include <catch2/catch.hpp>

#include <future>

namespace gridrisk {
namespace {

/// Items that are worth a little more than they weigh, in two knapsacks at once, which is hard to prove.
MixedIntegerProgram knapsack(int items) {
    Random random(7);
    MixedIntegerProgram program;
    program.relaxation.constant = 5000;
    program.relaxation.rows.assign(2, {-LinearProgram::infinity, 30.0 * items});
    for (int item = 0; item < items; ++item) {
        const double first = random.uniform(20, 100);
        const double second = random.uniform(20, 100);
        program.integer_columns.push_back(
            program.relaxation.add_column({0, 1, -first - second - random.uniform()}));
        program.relaxation.add_entry(0, item, first);
        program.relaxation.add_entry(1, item, second);
    }
    return program;
}

double enumerate(const LinearProgram& program) {
    double best = LinearProgram::infinity;
    for (int taken = 0; taken < 1 << program.columns.size(); ++taken) {
        std::array<double, 2> weight{};
        double cost = program.constant;
        for (const auto& [row, column, value] : program.entries) {
            weight.at(row) += (taken >> column & 1) * value;
            cost += row == 0 ? (taken >> column & 1) * program.columns[column].cost : 0;
        }
        best = std::max(weight[0], weight[1]) <= program.rows[0].upper ? std::min(best, cost) : best;
    }
    return best;
}

} // namespace

TEST_CASE("a mixed integer program equals enumeration, from any start or none", "[mixed_integer]") {
    MixedIntegerProgram program = knapsack(14);
    program.start = GENERATE(std::vector<double>(), std::vector<double>(14, 0), std::vector<double>(14, 1));
    const double optimum = enumerate(program.relaxation);
    const MipSolution solution = solve(program, {});
    CHECK(solution.status == MipStatus::within_gap);
    CHECK(solution.objective == Approx(optimum).epsilon(1e-9));
    CHECK(solution.bound == Approx(optimum).epsilon(1e-7));

    const MipSolution rough = solve(program, {.gap = 0.05});
    CHECK(rough.status == MipStatus::within_gap);
    CHECK(rough.bound <= optimum + 1e-6);
    CHECK(rough.objective - rough.bound <= 0.05 * rough.objective);
}

TEST_CASE("a search that runs out of nodes says so, and repeats on any thread", "[mixed_integer]") {
    const MixedIntegerProgram program = knapsack(40);
    const auto search = [&] { return solve(program, {.nodes = 20}); };
    const MipSolution alone = search();
    CHECK(alone.status == MipStatus::feasible);
    CHECK(alone.bound < alone.objective);
    auto other = std::async(std::launch::async, search);
    CHECK(search().value == alone.value);
    CHECK(other.get().bound == alone.bound);
}

TEST_CASE("a program with no whole solution is infeasible", "[mixed_integer]") {
    MixedIntegerProgram program;
    program.integer_columns = {program.relaxation.add_column({0, 5, 1})};
    program.relaxation.add_entry(program.relaxation.add_row({3, 3}), 0, 2);
    CHECK(solve(program, {}).status == MipStatus::infeasible);
}

TEST_CASE("a start proves nothing about a program whose relaxation has no optimum", "[mixed_integer]") {
    MixedIntegerProgram program;
    program.integer_columns = {program.relaxation.add_column({0, LinearProgram::infinity, -1})};
    program.relaxation.add_entry(program.relaxation.add_row({1, LinearProgram::infinity}), 0, 1);
    CHECK(solve(program, {}).status == MipStatus::unsolved);

    program.start = {2};
    const MipSolution solution = solve(program, {});
    CHECK(solution.status == MipStatus::feasible);
    CHECK(solution.objective == -2);
    CHECK(solution.bound == -LinearProgram::infinity);
}

} // namespace gridrisk
