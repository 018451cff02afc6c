#include "gridrisk/numeric/linear_program.hpp"

#include "gridrisk/numeric/clp_loading.hpp"

#include <ClpPresolve.hpp>
#include <ClpSimplex.hpp>
#include <CoinError.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

namespace gridrisk {
namespace {

enum class Start { given_basis, presolve, slack_basis };

struct Method {
    Start start;
    bool dual;
    bool scale;
    double tolerance;
};

/// In the order in which they are tried.
constexpr std::array<Method, 6> methods{{
    {.start = Start::given_basis, .dual = true, .scale = true, .tolerance = 1e-8},
    {.start = Start::presolve, .dual = true, .scale = true, .tolerance = 1e-8},
    {.start = Start::slack_basis, .dual = false, .scale = true, .tolerance = 1e-8},
    {.start = Start::slack_basis, .dual = true, .scale = false, .tolerance = 1e-8},
    {.start = Start::presolve, .dual = false, .scale = false, .tolerance = 1e-7},
    {.start = Start::slack_basis, .dual = true, .scale = true, .tolerance = 1e-7},
}};

/// An answer may miss a bound by this much, plus the rounding of the terms that make it up.
constexpr double accepted_error = 1e-6;
constexpr double rounding = 1e-12;

void set_basis(ClpSimplex& model, const LinearProgram& program) {
    model.allSlackBasis(true);
    for (int row = 0; row < model.numberRows(); ++row) {
        model.setRowStatus(row, ClpSimplex::atLowerBound);
    }
    for (const int row : program.basic_rows) {
        model.setRowStatus(row, ClpSimplex::basic);
    }
    for (const int column : program.basic_columns) {
        model.setColumnStatus(column, ClpSimplex::basic);
    }
}

void run_simplex(ClpSimplex& model, const Method& method) {
    if (method.dual) {
        model.dual();
    } else {
        model.primal();
    }
}

/// `ClpSimplex::initialSolve` is avoided: it installs a signal handler and keeps the model in a global.
void run(ClpSimplex& model, const Method& method) {
    if (method.start == Start::presolve) {
        ClpPresolve presolve;
        const std::unique_ptr<ClpSimplex> reduced(presolve.presolvedModel(model, method.tolerance, false));
        if (reduced) {
            run_simplex(*reduced, method);
            if (!reduced->isProvenOptimal()) {
                model.setProblemStatus(reduced->status());
                return;
            }
            presolve.postsolve(true);
            model.primal(1);
            return;
        }
    }
    run_simplex(model, method);
}

/// Whether a value lies within its bounds, and rests on the bound that its multiplier points to.
template <class Bounded>
bool is_settled(const Bounded& bounds, double value, double value_error, double multiplier,
                double multiplier_error) {
    const double above_lower = value - bounds.lower;
    const double below_upper = bounds.upper - value;
    return above_lower >= -value_error && below_upper >= -value_error &&
           (multiplier <= multiplier_error || above_lower <= value_error) &&
           (multiplier >= -multiplier_error || below_upper <= value_error);
}

/// A sum that knows how far it may be off.
struct CheckedSum {
    double value = 0;
    double error = accepted_error;

    void add(double term) {
        value += term;
        error += rounding * std::abs(term);
    }
};

/// Clp judges optimality on its scaled problem, so the conditions are checked again on the caller's.
bool is_optimal(const LinearProgram& program, const LpSolution& solution) {
    std::vector<CheckedSum> activity(program.rows.size());
    std::vector<CheckedSum> priced(program.columns.size());
    for (const auto& [row, column, value] : program.entries) {
        activity[row].add(value * solution.value[column]);
        priced[column].add(value * solution.row_dual[row]);
    }
    for (std::size_t i = 0; i < program.rows.size(); ++i) {
        if (!is_settled(program.rows[i], activity[i].value, activity[i].error, solution.row_dual[i],
                        accepted_error)) {
            return false;
        }
    }
    for (std::size_t j = 0; j < program.columns.size(); ++j) {
        const LinearProgram::Column& column = program.columns[j];
        if (!is_settled(column, solution.value[j], accepted_error, column.cost - priced[j].value,
                        priced[j].error)) {
            return false;
        }
    }
    return true;
}

LpSolution read_solution(const ClpSimplex& model, const LinearProgram& program) {
    LpSolution solution;
    if (!model.isProvenOptimal()) {
        solution.status = status_of(model);
        return solution;
    }
    solution.value.assign(model.getColSolution(), model.getColSolution() + program.columns.size());
    solution.reduced_cost.assign(model.getReducedCost(), model.getReducedCost() + program.columns.size());
    solution.row_dual.assign(model.getRowPrice(), model.getRowPrice() + program.rows.size());
    solution.objective = program.constant;
    for (std::size_t j = 0; j < program.columns.size(); ++j) {
        solution.objective += program.columns[j].cost * solution.value[j];
    }
    solution.status = is_optimal(program, solution) ? LpStatus::optimal : LpStatus::unsolved;
    return solution;
}

LpSolution solve_by(const LinearProgram& program, const Method& method) {
    ClpSimplex model;
    model.setLogLevel(0);
    load_program(model, program);
    if (method.start == Start::given_basis) {
        set_basis(model, program);
    }
    if (!method.scale) {
        model.scaling(0);
    }
    model.setPrimalTolerance(method.tolerance);
    model.setDualTolerance(method.tolerance);
    // Perturb tied costs from the start: units of equal price otherwise stall the simplex on large networks.
    model.setPerturbation(50);
    limit_iterations(model);
    run(model, method);

    LpSolution solution = read_solution(model, program);
    if (model.isProvenOptimal() && solution.status != LpStatus::optimal) {
        // The basis is nearly right: a few pivots without scaling usually finish it.
        model.scaling(0);
        model.primal(1);
        solution = read_solution(model, program);
    }
    return solution;
}

} // namespace

LpSolution solve(const LinearProgram& program) {
    std::vector<LpStatus> verdicts;
    for (const Method& method : methods) {
        if (method.start == Start::given_basis && program.basic_columns.empty()) {
            continue;
        }
        LpSolution solution;
        try {
            solution = solve_by(program, method);
        } catch (const CoinError&) {
            continue;
        }
        const bool confirmed =
            solution.status != LpStatus::unsolved && std::ranges::count(verdicts, solution.status) > 0;
        if (solution.status == LpStatus::optimal || confirmed) {
            return solution;
        }
        verdicts.push_back(solution.status);
    }
    return {};
}

} // namespace gridrisk
