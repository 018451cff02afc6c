#pragma once

// Newton's step towards the conditions of Bacher 1997, (46), with a target t for each product of a side's
// distance d and multiplier z. Linearising d z = t gives dz = (t - z dd) / d - z, and what remains of (49) is
//
//     (W + S) dw + A' dy = -(gradient of f + y'(c - s)) + sum over the sides of sign t / d
//                  A dw  = -(c - s)
//
// where W is the Lagrangian's Hessian, A = (J, -I), and S is diagonal with the sum of z / d over an entry's
// sides. The slacks' steps are eliminated too. A multiple of I is added to W until the matrix has the inertia
// of a minimum (Waechter and Biegler 2006, section 3.1).

#include "gridrisk/numeric/interior_point/kkt_system.hpp"

namespace gridrisk {

struct NewtonStep {
    std::vector<double> w;
    std::vector<double> y;
    std::vector<double> distance;
    std::vector<double> z;
};

/// What a step is to remove.
struct NewtonAim {
    std::span<const double> gradient; ///< `StandardForm::lagrangian_gradient`
    std::span<const double> residual;
    std::span<const double> targets;
};

class NewtonSystem {
public:
    NewtonSystem(const StandardForm& form, std::span<const MatrixPlace> hessian, Factoriser factoriser)
        : form_(form), kkt_(form, hessian, factoriser) {}

    /// For a method that must stay feasible: an inequality then never yields, however stiff it is.
    void keep_rows_exact() { exact_rows_ = true; }
    /// False if no regularisation gives the right inertia.
    bool factorise(const Iterate& iterate, std::span<const double> hessian, double least_regularisation = 0);
    double regularisation() const { return regularisation_; }
    /// Without a tolerance there is no refinement.
    void solve(const Iterate& iterate, const NewtonAim& aim, std::optional<SolveTolerance> tolerance,
               NewtonStep& step);

    void count(InteriorResult& result) const { kkt_.count(result); }

private:
    double squared_slope(int row) const;
    void find_stiffness(const Iterate& iterate);
    Inertia factorise_with(double row_softness);

    const StandardForm& form_;
    KktSystem kkt_;
    bool exact_rows_ = false;
    double regularisation_ = 0;
    double last_needed_ = 0;
    std::vector<double> inverse_distance_;
    std::vector<double> stiffness_; ///< S
    std::vector<double> slack_softness_;
    std::vector<double> diagonal_;
    std::vector<double> force_;
    std::vector<double> right_side_;
};

/// The largest share of a step, up to `most`, that leaves every value at or above 0 (Bacher 1997, (51),
/// (52)).
double share_to_boundary(std::span<const double> values, std::span<const double> step, double most);

/// The sum of the logarithms.
double log_of_product(std::span<const double> values);

} // namespace gridrisk
