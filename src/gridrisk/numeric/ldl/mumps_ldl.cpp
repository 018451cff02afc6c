#include "gridrisk/numeric/ldl/mumps_ldl.hpp"

#include "gridrisk/numeric/petsc.hpp"

#include <petscmat.h>

#include <algorithm>

namespace gridrisk {
namespace {

// MUMPS's controls, by their numbers in its manual.
constexpr int spare_memory_control = 14;
constexpr int null_pivot_control = 24;
constexpr int pivot_threshold_control = 1;
constexpr int null_threshold_control = 3;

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
    bool analysed = false;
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
    check_petsc(MatGetFactor(petsc.matrix, MATSOLVERMUMPS, MAT_FACTOR_CHOLESKY, petsc.factors.out()));
    check_petsc(MatMumpsSetIcntl(petsc.factors, spare_memory_control, spare_memory_percent));
    check_petsc(MatMumpsSetIcntl(petsc.factors, null_pivot_control, 1));
    check_petsc(MatMumpsSetCntl(petsc.factors, pivot_threshold_control, pivot_threshold));
    check_petsc(MatMumpsSetCntl(petsc.factors, null_threshold_control, null_threshold));
    check_petsc(
        VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, petsc.right_values.data(), petsc.right_side.out()));
    check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, nullptr, petsc.solution.out()));
}

MumpsLdl::~MumpsLdl() = default;

Inertia MumpsLdl::factorise(std::span<const double> values) {
    Handles& petsc = *handles_;
    std::copy_n(values.begin(), petsc.values.size(), petsc.values.begin());
    MatFactorInfo options;
    check_petsc(MatFactorInfoInitialize(&options));
    if (!petsc.analysed) { // Not before now, since the analysis looks at the values.
        check_petsc(MatCholeskyFactorSymbolic(petsc.factors, petsc.matrix, nullptr, &options));
        petsc.analysed = true;
    }
    check_petsc(MatFactorClearError(petsc.factors));
    check_petsc(MatCholeskyFactorNumeric(petsc.factors, petsc.matrix, &options));
    MatFactorError error = MAT_FACTOR_NOERROR;
    check_petsc(MatFactorGetError(petsc.factors, &error));
    if (error != MAT_FACTOR_NOERROR) {
        return {0, petsc.pattern.rows()};
    }
    Inertia inertia;
    check_petsc(MatGetInertia(petsc.factors, &inertia.negative, &inertia.zero, nullptr));
    return inertia;
}

void MumpsLdl::solve(std::span<double> vector) {
    Handles& petsc = *handles_;
    std::ranges::copy(vector, petsc.right_values.begin());
    check_petsc(VecPlaceArray(petsc.solution, vector.data()));
    check_petsc(MatSolve(petsc.factors, petsc.right_side, petsc.solution));
    check_petsc(VecResetArray(petsc.solution));
}

} // namespace gridrisk
