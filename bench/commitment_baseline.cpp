// Plain Cbc, with its own default strategy and no start, on gridrisk's tight model of a PGLib-UC instance.

#include "gridrisk/commands/commands.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commitment/formulation.hpp"
#include "gridrisk/commitment/system_problem.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/numeric/clp_loading.hpp"

#include <CbcModel.hpp>
#include <CbcSolver.hpp>
#include <ClpSimplex.hpp>
#include <OsiClpSolverInterface.hpp>
#include <fmt/core.h>

#include <array>

namespace gridrisk {
namespace {

void run(const char* instance, const char* gap) {
    CommitmentSetup setup;
    const Study study = load_study_to_commit(request_for(instance), setup);
    const HourRange hours{0, study.system.profiles.hours};
    const CommitmentProblem problem = SystemProblems(study.system, setup, hours).make(hours);
    const WatchedRows balances =
        column(problem.hours, [](const ProblemHour& hour) { return hour.grid->balance_rows(); });
    Formulation formulation(problem, balances, {hours});
    const MixedIntegerProgram& program = formulation.program();

    ClpSimplex simplex;
    load_program(simplex, program.relaxation);
    OsiClpSolverInterface solver(&simplex);
    solver.setDblParam(OsiObjOffset, -program.relaxation.constant);
    solver.setInteger(program.integer_columns.data(), static_cast<int>(program.integer_columns.size()));
    CbcModel model(solver);
    CbcMain0(model);
    std::array words{"cbc", "-log", "0", "-ratioGap", gap, "-solve", "-quit"};
    CbcMain1(static_cast<int>(words.size()), words.data(), model);
    fmt::print("{{\"cost\": {}, \"bound\": {}}}\n", model.getObjValue(), model.getBestPossibleObjValue());
}

} // namespace
} // namespace gridrisk

int main(int argc, char** argv) {
    try {
        if (argc != 3) {
            throw std::runtime_error("usage: commitment_baseline INSTANCE.json GAP");
        }
        gridrisk::run(argv[1], argv[2]);
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        return 2;
    }
}
