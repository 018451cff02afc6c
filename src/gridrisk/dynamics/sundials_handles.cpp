#include "gridrisk/dynamics/sundials_handles.hpp"

#include <numeric>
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

// Debian builds SUNDIALS without optimisation, and its serial vector then takes more than half of a
// simulation's time. These are the operations that IDAS uses in every step. Clones inherit them.

namespace {

template <class Function>
void map(N_Vector from, N_Vector to, Function function) {
    std::ranges::transform(values(from), values(to).begin(), function);
}

void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z) {
    const ConstSpan first = values(x);
    std::transform(first.begin(), first.end(), values(y).begin(), values(z).begin(),
                   [=](double left, double right) { return a * left + b * right; });
}

void set_constant(double value, N_Vector z) {
    std::ranges::fill(values(z), value);
}

void scale(double factor, N_Vector x, N_Vector z) {
    map(x, z, [=](double value) { return factor * value; });
}

void take_magnitude(N_Vector x, N_Vector z) {
    map(x, z, [](double value) { return std::abs(value); });
}

void invert(N_Vector x, N_Vector z) {
    map(x, z, [](double value) { return 1 / value; });
}

void add_constant(N_Vector x, double constant, N_Vector z) {
    map(x, z, [=](double value) { return value + constant; });
}

double weighted_rms(N_Vector x, N_Vector w) {
    const ConstSpan entries = values(x);
    const ConstSpan weights = values(w);
    const auto square = [&](std::size_t at) {
        return (entries[at] * weights[at]) * (entries[at] * weights[at]);
    };
    std::array<double, 8> sums{}; // Independent, so that the additions overlap.
    std::size_t at = 0;
    for (; at + sums.size() <= entries.size(); at += sums.size()) {
        for (std::size_t lane = 0; lane < sums.size(); ++lane) {
            sums[lane] += square(at + lane);
        }
    }
    for (; at < entries.size(); ++at) {
        sums[0] += square(at);
    }
    return std::sqrt(std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(entries.size()));
}

} // namespace

Handle<N_Vector> make_vector(int size, SUNContext context) {
    Handle<N_Vector> vector = own(N_VNew_Serial(size, context));
    vector->ops->nvlinearsum = linear_sum;
    vector->ops->nvconst = set_constant;
    vector->ops->nvscale = scale;
    vector->ops->nvabs = take_magnitude;
    vector->ops->nvinv = invert;
    vector->ops->nvaddconst = add_constant;
    vector->ops->nvwrmsnorm = weighted_rms;
    return vector;
}

} // namespace gridrisk::sundials
