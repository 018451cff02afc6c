#include "gridrisk/dynamics/sundials_handles.hpp"

namespace gridrisk::sundials {
namespace {

/// The pattern is nearly symmetric, and AMD orders the full row and column of each centre of inertia last.
constexpr int amd_ordering = 0;

Handle<SUNContext> make_context() {
    SUNContext context = nullptr;
    SUNContext_Create(nullptr, &context);
    return own(context);
}

} // namespace

IterationMatrix::IterationMatrix(const Dae& dae)
    : dae_(dae), context_(make_context()),
      matrix_(
          own(SUNSparseMatrix(dae.size(), dae.size(), std::ssize(dae.pattern().row), CSC_MAT, context()))),
      solver_(own(SUNLinSol_KLU(make_vector(dae.size(), context()).get(), matrix(), context()))) {
    std::ranges::copy(dae.pattern().start, SUNSparseMatrix_IndexPointers(matrix()));
    std::ranges::copy(dae.pattern().row, SUNSparseMatrix_IndexValues(matrix()));
    // IDAS clears the matrix before it is filled, and would clear the pattern too.
    matrix_->ops->zero = [](SUNMatrix) { return SUNMAT_SUCCESS; };
    SUNLinSol_KLUSetOrdering(solver(), amd_ordering);
    SUNLinSolInitialize(solver());
}

void IterationMatrix::fill(ConstSpan y, ConstSpan controls, double c) {
    dae_.iteration_matrix(y, controls, c, {SUNSparseMatrix_Data(matrix()), dae_.pattern().row.size()});
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the factors behind the handle.
bool IterationMatrix::factorise() {
    return SUNLinSolSetup(solver(), matrix()) == SUNLS_SUCCESS;
}

void IterationMatrix::solve(std::span<double> right_side) {
    klu_l_solve(SUNLinSol_KLUGetSymbolic(solver()), SUNLinSol_KLUGetNumeric(solver()), dae_.size(), 1,
                right_side.data(), SUNLinSol_KLUGetCommon(solver()));
}

void IterationMatrix::solve_transposed(std::span<double> right_side) {
    klu_l_tsolve(SUNLinSol_KLUGetSymbolic(solver()), SUNLinSol_KLUGetNumeric(solver()), dae_.size(), 1,
                 right_side.data(), SUNLinSol_KLUGetCommon(solver()));
}

} // namespace gridrisk::sundials
