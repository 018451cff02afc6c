#pragma once

// For this layer's sources alone: the one header that includes SUNDIALS.

#include "gridrisk/dynamics/dae.hpp"

#include <idas/idas.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_klu.h>

#include <memory>

namespace gridrisk::sundials {

struct Release {
    void operator()(SUNContext context) const { SUNContext_Free(&context); }
    void operator()(N_Vector vector) const { N_VDestroy(vector); }
    void operator()(SUNMatrix matrix) const { SUNMatDestroy(matrix); }
    void operator()(SUNLinearSolver solver) const { SUNLinSolFree(solver); }
    void operator()(void* ida) const { IDAFree(&ida); }
};

template <class Pointer>
using Handle = std::unique_ptr<std::remove_pointer_t<Pointer>, Release>;

/// For a call that only a fault of the program can make fail. Every module has 0 for success.
void check(int status);

/// Throws `std::bad_alloc` if a constructor of SUNDIALS returned null.
template <class Pointer>
Handle<Pointer> own(Pointer pointer) {
    if (pointer == nullptr) {
        throw std::bad_alloc();
    }
    return Handle<Pointer>(pointer);
}

inline std::span<double> values(N_Vector vector) {
    return {NV_DATA_S(vector), static_cast<std::size_t>(NV_LENGTH_S(vector))};
}

Handle<N_Vector> make_vector(int size, SUNContext context);

/// The matrix c M - dF/dy and its KLU factors, in a context of their own, so that threads share nothing.
class IterationMatrix {
public:
    explicit IterationMatrix(const Dae& dae);

    SUNContext context() const { return context_.get(); }
    SUNMatrix matrix() const { return matrix_.get(); }
    SUNLinearSolver solver() const { return solver_.get(); }

    void fill(ConstSpan y, ConstSpan controls, double c);
    /// False if the matrix is singular.
    bool factorise();
    /// After a failed factorisation. A lack of memory must not pass for a grid with no solution.
    void throw_if_out_of_memory() const;
    void solve(std::span<double> right_side);
    void solve_transposed(std::span<double> right_side);

private:
    const Dae& dae_;
    Handle<SUNContext> context_;
    Handle<SUNMatrix> matrix_;
    Handle<SUNLinearSolver> solver_;
};

} // namespace gridrisk::sundials
