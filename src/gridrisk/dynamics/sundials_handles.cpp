#include "gridrisk/dynamics/sundials_handles.hpp"

#include <stdexcept>
#include <string>

namespace gridrisk::sundials {
namespace {

/// The pattern is nearly symmetric, and AMD orders the full row and column of each centre of inertia last.
constexpr int amd_ordering = 0;

Handle<SUNContext> make_context() {
    SUNContext context = nullptr;
    if (SUNContext_Create(nullptr, &context) != 0) {
        throw std::bad_alloc();
    }
    return own(context);
}

void check_klu(std::int64_t succeeded) {
    if (succeeded == 0) {
        throw std::logic_error("KLU was asked to solve with no factors");
    }
}

} // namespace

void check(int status) {
    if (status != 0) {
        throw std::runtime_error("SUNDIALS refused a call, with status " + std::to_string(status));
    }
}

IterationMatrix::IterationMatrix(const Dae& dae)
    : dae_(dae), context_(make_context()),
      matrix_(
          own(SUNSparseMatrix(dae.size(), dae.size(), std::ssize(dae.pattern().row), CSC_MAT, context()))),
      solver_(own(SUNLinSol_KLU(make_vector(dae.size(), context()).get(), matrix(), context()))) {
    std::ranges::copy(dae.pattern().start, SUNSparseMatrix_IndexPointers(matrix()));
    std::ranges::copy(dae.pattern().row, SUNSparseMatrix_IndexValues(matrix()));
    // IDAS clears the matrix before it is filled, and would clear the pattern too.
    matrix_->ops->zero = [](SUNMatrix) { return SUNMAT_SUCCESS; };
    check(SUNLinSol_KLUSetOrdering(solver(), amd_ordering));
    check(SUNLinSolInitialize(solver()));
}

void IterationMatrix::fill(ConstSpan y, ConstSpan controls, double c) {
    dae_.iteration_matrix(y, controls, c, {SUNSparseMatrix_Data(matrix()), dae_.pattern().row.size()});
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the factors behind the handle.
bool IterationMatrix::factorise() {
    const int status = SUNLinSolSetup(solver(), matrix());
    throw_if_out_of_memory();
    return status == SUNLS_SUCCESS;
}

void IterationMatrix::throw_if_out_of_memory() const {
    if (SUNLinSol_KLUGetCommon(solver())->status == KLU_OUT_OF_MEMORY) {
        throw std::bad_alloc();
    }
}

void IterationMatrix::solve(std::span<double> right_side) {
    check_klu(klu_l_solve(SUNLinSol_KLUGetSymbolic(solver()), SUNLinSol_KLUGetNumeric(solver()), dae_.size(),
                          1, right_side.data(), SUNLinSol_KLUGetCommon(solver())));
}

void IterationMatrix::solve_transposed(std::span<double> right_side) {
    check_klu(klu_l_tsolve(SUNLinSol_KLUGetSymbolic(solver()), SUNLinSol_KLUGetNumeric(solver()), dae_.size(),
                           1, right_side.data(), SUNLinSol_KLUGetCommon(solver())));
}

} // namespace gridrisk::sundials
