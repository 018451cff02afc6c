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
    std::vector<double> entries() const;

    void update(std::span<const double> step, std::span<const double> gradient_change);
    /// Makes it a multiple of I again. False if it is one.
    bool forget();

private:
    int size_;
    bool fresh_ = true;
    std::vector<double> entries_; ///< The whole square.
};

} // namespace gridrisk
