#pragma once

#include "gridrisk/numeric/interior_point/nonlinear_program.hpp"

namespace gridrisk {

/// A dense estimate of a Hessian, kept positive definite by Powell's damping (Nocedal and Wright 2006,
/// procedure 18.2).
class BfgsMatrix {
public:
    explicit BfgsMatrix(int size);

    /// Of the lower triangle, row by row.
    std::vector<MatrixPlace> places() const;
    std::span<const double> entries() const { return entries_; }

    void update(std::span<const double> step, std::span<const double> gradient_change);
    /// Makes it a multiple of I again. False if it is one.
    bool forget();

private:
    void set_to_identity(double multiple);
    std::vector<double> times(std::span<const double> vector) const;

    int size_;
    bool fresh_ = true;
    std::vector<double> entries_;
};

} // namespace gridrisk
