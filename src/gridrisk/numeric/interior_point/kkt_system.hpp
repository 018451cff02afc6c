#pragma once

#include "gridrisk/numeric/interior_point/standard_form.hpp"
#include "gridrisk/numeric/ldl/mumps_ldl.hpp"
#include "gridrisk/numeric/ldl/sparse_ldl.hpp"

#include <optional>

namespace gridrisk {

/// The largest residuals that a solve may leave, in the variables' equations and in the rows'.
struct SolveTolerance {
    double dual = 0;
    double primal = 0;
};

/// The linear system
///
///     | H + diag(stiffness)   J'               | | dx |   | a |
///     | J                     -diag(softness)  | | dy | = | b |,   softness > 0.
///
/// A short inequality is eliminated by dy = (J dx - b) / softness, which adds J'J / softness to H. Equations
/// and long rows stay. The pattern is analysed once, and refinement works on the system as it is shown.
class KktSystem {
public:
    KktSystem(const StandardForm& form, std::span<const MatrixPlace> hessian, Factoriser factoriser);

    void set_hessian(std::span<const double> entries);
    void scale_hessian(double factor);
    /// With the form's present Jacobian. `diagonal` is the stiffnesses, then the softnesses. The negative
    /// eigenvalues are counted beyond the one for each row that a minimum has.
    Inertia factorise(std::span<const double> diagonal);
    /// Both vectors have the variables' part, then the rows'.
    void solve_roughly(std::span<const double> right_side, std::vector<double>& solution);
    /// Refines, and factorises again with more care if that does not help.
    void solve(std::span<const double> right_side, SolveTolerance tolerance, std::vector<double>& solution);

    /// Adds its work to the result's counts.
    void count(InteriorResult& result) const;

private:
    bool is_eliminated(int row) const { return position_[row] < 0; }
    std::vector<MatrixPlace> list_places(std::span<const MatrixPlace> hessian);
    void fill();
    Inertia factorise_values();
    bool take_more_care();
    double find_residual(std::span<const double> right_side, std::span<const double> solution,
                         SolveTolerance tolerance);
    bool refine(std::span<const double> right_side, SolveTolerance tolerance, std::vector<double>& solution);

    const StandardForm& form_;
    Factoriser factoriser_;
    std::vector<int> position_; ///< Of each row in the matrix, or -1.
    int size_ = 0;
    MergedPlaces places_; ///< Of the diagonal, the Hessian, and then the rows in turn.
    std::vector<double> hessian_;
    std::vector<double> diagonal_;
    std::vector<double> row_weight_; ///< 1 / softness
    std::vector<double> values_;
    std::size_t hessian_places_ = 0;
    std::optional<SparseLdl> built_in_;
    std::optional<MumpsLdl> mumps_;
    double most_growth_ = SparseLdl::usual_growth;
    std::vector<double> reduced_;
    std::vector<double> residual_;
    std::vector<double> correction_;
    int factorisations_ = 0;
    int mumps_factorisations_ = 0;
    int inaccurate_solves_ = 0;
};

} // namespace gridrisk
