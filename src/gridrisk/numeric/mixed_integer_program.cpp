#include "gridrisk/numeric/mixed_integer_program.hpp"

#include "gridrisk/numeric/clp_loading.hpp"

#include <CbcHeuristic.hpp>
#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcHeuristicFPump.hpp>
#include <CbcHeuristicRINS.hpp>
#include <CbcModel.hpp>
#include <CglFlowCover.hpp>
#include <CglGomory.hpp>
#include <CglKnapsackCover.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <ClpSimplex.hpp>
#include <CoinError.hpp>
#include <OsiClpSolverInterface.hpp>

#include <algorithm>
#include <cmath>
#include <mutex>

namespace gridrisk {
namespace {

/// For a cut generator: in the tree, cuts cost a large program more than they gain.
constexpr int at_root_only = -99;
constexpr int short_search_nodes = 100;

LpSolution complete_start(const MixedIntegerProgram& program) {
    if (program.start.empty()) {
        return {};
    }
    LinearProgram fixed = program.relaxation;
    for (std::size_t index = 0; index < program.start.size(); ++index) {
        LinearProgram::Column& column = fixed.columns[program.integer_columns[index]];
        const double value = std::round(program.start[index]);
        if (value < column.lower || value > column.upper) {
            return {};
        }
        column.lower = column.upper = value;
    }
    return solve(fixed);
}

/// The model keeps copies.
void add_cuts(CbcModel& model) {
    CglGomory gomory;
    gomory.setLimitAtRoot(300);
    model.addCutGenerator(&gomory, at_root_only);
    CglKnapsackCover covers;
    model.addCutGenerator(&covers, at_root_only);
    CglMixedIntegerRounding2 rounding;
    model.addCutGenerator(&rounding, at_root_only);
    CglFlowCover flows;
    model.addCutGenerator(&flows, at_root_only);
    model.setMaximumCutPassesAtRoot(5);
}

void add_heuristics(CbcModel& model, bool has_start) {
    CbcRounding rounding(model);
    model.addHeuristic(&rounding);
    if (!has_start) {
        CbcHeuristicFPump pump(model);
        model.addHeuristic(&pump);
        CbcHeuristicDiveCoefficient dive(model);
        model.addHeuristic(&dive);
    }
    CbcHeuristicRINS neighbourhood(model);
    neighbourhood.setNumberNodes(20);
    model.addHeuristic(&neighbourhood);
}

MipSolution read_solution(const CbcModel& model, const MixedIntegerProgram& program, double gap) {
    MipSolution solution;
    solution.nodes = model.getNodeCount();
    const double* best = model.bestSolution();
    if (best == nullptr) {
        solution.status = model.isProvenInfeasible() ? MipStatus::infeasible : MipStatus::unsolved;
        return solution;
    }
    const LinearProgram& relaxation = program.relaxation;
    solution.value.assign(best, best + relaxation.columns.size());
    for (const int column : program.integer_columns) {
        solution.value[column] = std::round(solution.value[column]);
    }
    solution.objective = relaxation.constant;
    for (std::size_t column = 0; column < relaxation.columns.size(); ++column) {
        solution.objective += relaxation.columns[column].cost * solution.value[column];
    }
    if (gap == 0 && model.isProvenOptimal()) {
        // Cbc leaves its bound behind when the best solution cuts off the root.
        solution.bound = solution.objective;
    } else if (!model.isAbandoned()) {
        solution.bound = std::min(model.getBestPossibleObjValue(), solution.objective);
    }
    const bool closed = solution.objective - solution.bound <= gap * std::abs(solution.objective);
    solution.status = closed || model.isProvenOptimal() ? MipStatus::within_gap : MipStatus::feasible;
    return solution;
}

MipSolution without_search(LpSolution solution, MipStatus status) {
    if (solution.status != LpStatus::optimal) {
        return {};
    }
    const double bound = status == MipStatus::within_gap ? solution.objective : -LinearProgram::infinity;
    return {status, solution.objective, bound, std::move(solution.value)};
}

/// Cbc would call any such program infeasible, or its start optimal, whatever stopped Clp.
MipSolution without_root_optimum(const MixedIntegerProgram& program, const LpSolution& start) {
    if (start.status != LpStatus::optimal && solve(program.relaxation).status == LpStatus::infeasible) {
        return {.status = MipStatus::infeasible, .value = {}};
    }
    return without_search(start, MipStatus::feasible);
}

MipSolution search(const MixedIntegerProgram& program, const SearchLimits& limits, const LpSolution& start) {
    OsiClpSolverInterface solver;
    solver.messageHandler()->setLogLevel(0);
    ClpSimplex simplex;
    simplex.setLogLevel(0);
    load_program(simplex, program.relaxation);
    solver.loadProblem(*simplex.matrix(), simplex.columnLower(), simplex.columnUpper(), simplex.objective(),
                       simplex.rowLower(), simplex.rowUpper());
    solver.setDblParam(OsiObjOffset, -program.relaxation.constant);
    solver.setInteger(program.integer_columns.data(), static_cast<int>(program.integer_columns.size()));
    solver.getModelPtr()->setPerturbation(50);
    ClpSolve first_solve;
    first_solve.setSolveType(ClpSolve::useDual);
    first_solve.setSpecialOption(2, 1); // Leaves the program's signal handlers alone.
    solver.setSolveOptions(first_solve);

    CbcModel model(solver);
    model.setLogLevel(0);
    model.setAllowableFractionGap(limits.gap);
    model.setMaximumNodes(limits.nodes);
    // Strong branching would take most of the time of a short search.
    if (limits.nodes <= short_search_nodes) {
        model.setNumberStrong(0);
        model.setNumberBeforeTrust(0);
    }
    add_cuts(model);
    add_heuristics(model, start.status == LpStatus::optimal);
    model.initialSolve();
    if (!model.isInitialSolveProvenOptimal()) {
        return without_root_optimum(program, start);
    }
    if (start.status == LpStatus::optimal) {
        model.setBestSolution(start.value.data(), static_cast<int>(start.value.size()), start.objective);
    }
    model.branchAndBound();
    return read_solution(model, program, limits.gap);
}

} // namespace

MipSolution solve(const MixedIntegerProgram& program, const SearchLimits& limits) {
    if (program.integer_columns.empty()) {
        LpSolution solution = solve(program.relaxation);
        if (solution.status == LpStatus::infeasible) {
            return {.status = MipStatus::infeasible, .value = {}};
        }
        return without_search(std::move(solution), MipStatus::within_gap);
    }
    LpSolution start = complete_start(program);

    static std::mutex turn;
    const std::scoped_lock lock(turn);
    // Some cut generators draw from one global sequence, which must not remember earlier searches.
    CoinSeedRandom(123456);
    try {
        return search(program, limits, start);
    } catch (const CoinError&) {
        return without_search(std::move(start), MipStatus::feasible);
    }
}

} // namespace gridrisk
