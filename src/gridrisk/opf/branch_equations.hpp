#pragma once

// The power that enters a branch is S = V conj(I) at each end (Bacher 1997, (10)). With the voltages in polar
// form, magnitudes a and b at the from and to ends and d the angle at from less that at to,
//
//     S_from = conj(Y_ff) a^2 + a b conj(Y_ft) exp(+jd)
//     S_to   = conj(Y_tt) b^2 + a b conj(Y_tf) exp(-jd)
//
// The real and imaginary parts of both, and any weighted sum of the four, have the one form
//
//     F = k_from a^2 + k_to b^2 + a b u(d),   where u is a sinusoid, so that u'' = -u.

#include "gridrisk/flow/ac_branch.hpp"

namespace gridrisk {

/// F at one angle d.
struct PowerForm {
    double from_square = 0; ///< k_from
    double to_square = 0;   ///< k_to
    double wave = 0;        ///< u(d)
    double wave_slope = 0;  ///< u'(d)

    void add(double weight, const PowerForm& other) {
        from_square += weight * other.from_square;
        to_square += weight * other.to_square;
        wave += weight * other.wave;
        wave_slope += weight * other.wave_slope;
    }
};

struct EndForms {
    PowerForm active;
    PowerForm reactive;
};

/// The derivatives by d, a and b.
struct PowerGradient {
    double angle = 0;
    double from = 0;
    double to = 0;
};

struct PowerHessian {
    double angle_angle = 0;
    double angle_from = 0;
    double angle_to = 0;
    double from_from = 0;
    double from_to = 0;
    double to_to = 0;

    /// Adds weight x g g'.
    void add_square(double weight, const PowerGradient& g) {
        angle_angle += weight * g.angle * g.angle;
        angle_from += weight * g.angle * g.from;
        angle_to += weight * g.angle * g.to;
        from_from += weight * g.from * g.from;
        from_to += weight * g.from * g.to;
        to_to += weight * g.to * g.to;
    }
};

/// `turn` is exp(jd).
inline EndForms from_end_forms(const BranchAdmittance& y, Complex turn) {
    const Complex mutual = std::conj(y.from_to) * turn;
    return {{y.from_from.real(), 0, mutual.real(), -mutual.imag()},
            {-y.from_from.imag(), 0, mutual.imag(), mutual.real()}};
}

inline EndForms to_end_forms(const BranchAdmittance& y, Complex turn) {
    const Complex mutual = std::conj(y.to_from * turn);
    return {{0, y.to_to.real(), mutual.real(), mutual.imag()},
            {0, -y.to_to.imag(), mutual.imag(), -mutual.real()}};
}

inline double power_value(const PowerForm& f, double a, double b) {
    return f.from_square * a * a + f.to_square * b * b + a * b * f.wave;
}

inline PowerGradient power_gradient(const PowerForm& f, double a, double b) {
    return {a * b * f.wave_slope, 2 * f.from_square * a + b * f.wave, 2 * f.to_square * b + a * f.wave};
}

inline PowerHessian power_hessian(const PowerForm& f, double a, double b) {
    return {-a * b * f.wave, b * f.wave_slope, a * f.wave_slope, 2 * f.from_square, f.wave, 2 * f.to_square};
}

} // namespace gridrisk
