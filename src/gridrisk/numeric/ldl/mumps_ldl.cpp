#include "gridrisk/numeric/ldl/mumps_ldl.hpp"

#include "gridrisk/numeric/petsc.hpp"

#include <petscmat.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace gridrisk {
namespace {

// MUMPS's controls, by their numbers in its manual.
constexpr int spare_memory_control = 14;
constexpr int null_pivot_control = 24;
constexpr int pivot_threshold_control = 1;
constexpr int null_threshold_control = 3;

constexpr int status_entry = 1;
constexpr std::array allocation_failures{-5, -7, -13};

constexpr int spare_memory_percent = 1000; // Delayed pivots need much more than the analysis foresees.
constexpr double pivot_threshold = 1e-4;
constexpr double null_threshold = -1e-100; // Negative for an absolute one.

} // namespace

struct MumpsLdl::Handles {
    PetscSession session;
    SparsePattern pattern; ///< The matrix uses these arrays as its own.
    std::vector<double> values;
    std::vector<double> right_values;
    PetscHandle<Mat, MatDestroy> matrix;
    PetscHandle<Mat, MatDestroy> factors;
    PetscHandle<Vec, VecDestroy> right_side;
    PetscHandle<Vec, VecDestroy> solution;
    bool is_factorised = false;

    /// It needs the values, not only the pattern.
    void analyse(const MatFactorInfo& options) {
        check_petsc(MatDestroy(factors.out()));
        check_petsc(MatGetFactor(matrix, MATSOLVERMUMPS, MAT_FACTOR_CHOLESKY, factors.out()));
        check_petsc(MatMumpsSetIcntl(factors, spare_memory_control, spare_memory_percent));
        check_petsc(MatMumpsSetIcntl(factors, null_pivot_control, 1));
        check_petsc(MatMumpsSetCntl(factors, pivot_threshold_control, pivot_threshold));
        check_petsc(MatMumpsSetCntl(factors, null_threshold_control, null_threshold));
        check_petsc(MatCholeskyFactorSymbolic(factors, matrix, nullptr, &options));
    }

    bool last_step_succeeded() const {
        PetscInt status = 0;
        check_petsc(MatMumpsGetInfog(factors, status_entry, &status));
        if (std::ranges::count(allocation_failures, status) > 0) {
            throw std::bad_alloc();
        }
        return status >= 0;
    }
};

MumpsLdl::MumpsLdl(const SparsePattern& pattern) : handles_(std::make_unique<Handles>()) {
    Handles& petsc = *handles_;
    const int size = pattern.rows();
    petsc.pattern = pattern;
    petsc.values.resize(pattern.entries());
    petsc.right_values.resize(size);
    check_petsc(MatCreateSeqSBAIJWithArrays(PETSC_COMM_SELF, 1, size, size, petsc.pattern.row_start.data(),
                                            petsc.pattern.column.data(), petsc.values.data(),
                                            petsc.matrix.out()));
    check_petsc(
        VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, petsc.right_values.data(), petsc.right_side.out()));
    check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, nullptr, petsc.solution.out()));
}

MumpsLdl::~MumpsLdl() = default;

Inertia MumpsLdl::factorise(std::span<const double> values) {
    Handles& petsc = *handles_;
    const Inertia failure{0, petsc.pattern.rows()};
    const bool was_factorised = std::exchange(petsc.is_factorised, false);
    std::copy_n(values.begin(), petsc.values.size(), petsc.values.begin());
    // MUMPS's analysis crashes on an infinite entry.
    if (!std::ranges::all_of(petsc.values, [](double value) { return std::isfinite(value); })) {
        return failure;
    }
    MatFactorInfo options;
    check_petsc(MatFactorInfoInitialize(&options));
    // After one failure PETSc skips every later factorisation with the same object, and reports nothing.
    if (!was_factorised) {
        petsc.analyse(options);
        if (!petsc.last_step_succeeded()) {
            return failure;
        }
    }
    check_petsc(MatCholeskyFactorNumeric(petsc.factors, petsc.matrix, &options));
    petsc.is_factorised = petsc.last_step_succeeded();
    if (!petsc.is_factorised) {
        return failure;
    }
    Inertia inertia;
    check_petsc(MatGetInertia(petsc.factors, &inertia.negative, &inertia.zero, nullptr));
    return inertia;
}

void MumpsLdl::solve(std::span<double> vector) {
    Handles& petsc = *handles_;
    if (!petsc.is_factorised) {
        std::ranges::fill(vector, std::numeric_limits<double>::quiet_NaN());
        return;
    }
    std::ranges::copy(vector, petsc.right_values.begin());
    check_petsc(VecPlaceArray(petsc.solution, vector.data()));
    check_petsc(MatSolve(petsc.factors, petsc.right_side, petsc.solution));
    check_petsc(VecResetArray(petsc.solution));
}

} // namespace gridrisk
