#pragma once

#include "gridrisk/numeric/ldl/sparse_pattern.hpp"

#include <limits>
#include <span>
#include <vector>

namespace gridrisk {

/// Either may be infinite. Equal ones fix a variable, or make a row an equation.
struct Bounds {
    double lower = -std::numeric_limits<double>::infinity();
    double upper = std::numeric_limits<double>::infinity();
};

/// All about a program that does not change from point to point.
struct ProgramShape {
    std::vector<double> start; ///< Need not be feasible, nor within the bounds.
    std::vector<Bounds> variables;
    std::vector<Bounds> rows;
    /// Entries at the same place add up, here and in the Hessian.
    std::vector<MatrixPlace> jacobian;
    /// An entry off the diagonal stands for its mirror image too, and may lie in either triangle.
    std::vector<MatrixPlace> hessian;
};

/// Minimise f(x), with bounds on x and on each row c(x). It is only evaluated within the bounds on x.
///
/// `derivatives` is called at the point of the last call to `values`, and `hessian` at that of the last call
/// to `derivatives`, so a program may keep what they share.
class NonlinearProgram {
public:
    virtual ~NonlinearProgram() = default;

    virtual const ProgramShape& shape() const = 0;
    /// False, or a value that is not finite, means that x cannot be evaluated. The step is then shortened.
    virtual bool values(std::span<const double> x, double& objective, std::span<double> rows) = 0;
    /// Sets every entry of both. A failure shortens the step here too.
    virtual bool derivatives(std::span<const double> x, std::span<double> gradient,
                             std::span<double> jacobian) = 0;
    /// Of objective_weight f + sum of row_weights c. Not called under `Curvature::quasi_newton`.
    virtual void hessian(std::span<const double> /*x*/, double /*objective_weight*/,
                         std::span<const double> /*row_weights*/, std::span<double> /*entries*/) {}
};

} // namespace gridrisk
