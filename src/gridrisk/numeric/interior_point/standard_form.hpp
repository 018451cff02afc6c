#pragma once

// Each row gets a slack s, which takes over its bounds (Bacher 1997, (43)):
//
//     minimise f(x)   subject to   c(x) - s = 0,   lower <= w <= upper,   where w = (x, s).
//
// An equation's slack is fixed. f and each row are scaled by their slopes at the start.

#include "gridrisk/numeric/interior_point/interior_point.hpp"
#include "gridrisk/numeric/ldl/sparse_pattern.hpp"

#include <cstdint>

namespace gridrisk {

/// A finite bound on an entry of w that is not fixed.
struct Side {
    int index = 0;
    double sign = 1; ///< The distance to it is sign x (w - bound).
    double bound = 0;
};

struct PrimalPoint {
    std::vector<double> w;
    /// To each side. They are updated by themselves, since w - bound has too few digits near the end.
    std::vector<double> distance;
    double objective = 0;
    std::vector<double> residual; ///< c(x) - s
};

/// The Lagrangian is f + y'(c - s) - z'distance.
struct Iterate {
    PrimalPoint point;
    std::vector<double> y;
    std::vector<double> z;
};

/// For a search that never began: the program's start, with zeros for the rest.
InteriorResult result_at_start(const ProgramShape& shape, InteriorStatus status);

class StandardForm {
public:
    explicit StandardForm(NonlinearProgram& program);

    int variables() const { return static_cast<int>(program_.shape().variables.size()); }
    int rows() const { return static_cast<int>(row_scale_.size()); }
    bool is_fixed(int index) const { return fixed_[index] != 0; }
    std::span<const Side> sides() const { return sides_; }
    const ProgramShape& shape() const { return program_.shape(); }
    double objective_scale() const { return objective_scale_; }

    /// Moves x inside its bounds, chooses the scales there, and evaluates and differentiates. False on
    /// failure.
    bool start(std::span<const double> x, double margin, PrimalPoint& point);
    /// Makes each product of a distance and its multiplier the barrier, and the inequalities' y agree.
    void centre_multipliers(double barrier, Iterate& iterate) const;
    /// Sets `to` a share of a step on from `from`, and evaluates it.
    bool advance(const PrimalPoint& from, std::span<const double> step, double share, PrimalPoint& to);
    /// Gives each inequality's slack the value of its row, if its distances change within these factors.
    void reset_slacks(PrimalPoint& point, Bounds factors) const;

    /// At the point last evaluated. Fixed variables have no entries. A failure leaves the last ones in place.
    bool differentiate(const PrimalPoint& point);
    std::span<const double> gradient() const { return gradient_; }
    const SparsePattern& jacobian_pattern() const { return places_.pattern; }
    std::span<const double> jacobian() const { return jacobian_; }
    /// Of f + y'(c - s), by all of w.
    void lagrangian_gradient(std::span<const double> y, std::vector<double>& result) const;
    /// Of the same, at the places of the program's shape.
    void hessian(const Iterate& iterate, std::vector<double>& entries);

    /// The largest of any row, in its own unit.
    double violation(const PrimalPoint& point) const;
    /// Likewise, of c(x) - s.
    double largest_residual(const PrimalPoint& point) const;
    /// Sets the point and the multipliers, in the program's units.
    void report(const Iterate& iterate, InteriorResult& result) const;

private:
    bool evaluate(PrimalPoint& point);
    bool call_derivatives(const PrimalPoint& point);
    void scale_derivatives();
    void choose_scales();
    void list_sides();

    NonlinearProgram& program_;
    std::vector<Bounds> bounds_; ///< Of w.
    std::vector<std::uint8_t> fixed_;
    std::vector<Side> sides_;
    std::vector<int> first_side_; ///< Of each entry of w, and one more.
    double objective_scale_ = 1;
    std::vector<double> row_scale_;
    MergedPlaces places_;
    std::vector<double> raw_gradient_;
    std::vector<double> raw_jacobian_;
    std::vector<double> trial_gradient_;
    std::vector<double> trial_jacobian_;
    std::vector<double> gradient_;
    std::vector<double> jacobian_;
    std::vector<double> row_weights_;
};

/// How far an iterate is from the conditions of Bacher 1997, (36), in the scaled program.
struct OptimalityErrors {
    double primal = 0;
    double dual = 0;       ///< Over `dual_scale`.
    double dual_scale = 1; ///< The mean multiplier, if that is above 1.
    double mean_product = 0;
    double overall = 0; ///< The sum of the three kinds' means.
};

/// `gradient` is `StandardForm::lagrangian_gradient`.
OptimalityErrors measure_errors(const StandardForm& form, const Iterate& iterate,
                                std::vector<double> gradient);

/// The mean product at which the duality gap is that share of the objective.
double final_product(const PrimalPoint& point, double tolerance);

InteriorIteration log_line(const StandardForm& form, const PrimalPoint& point,
                           const OptimalityErrors& errors);

} // namespace gridrisk
