#pragma once

#include "gridrisk/numeric/interior_point/nonlinear_program.hpp"

namespace gridrisk {

/// Minimises the summed violation of another program's rows, within its bounds on x. Each finite bound of a
/// row gets a variable, after the program's own, by which the row may pass it.
class ElasticProgram final : public NonlinearProgram {
public:
    /// Starts from x, where the program's rows have those values.
    ElasticProgram(NonlinearProgram& program, std::span<const double> x, std::span<const double> rows);

    /// Of the program's rows at the last point evaluated.
    double summed_violation() const { return summed_violation_; }
    double largest_violation() const { return largest_violation_; }
    double program_objective() const { return program_objective_; }
    std::span<const double> program_rows() const { return program_rows_; }

    const ProgramShape& shape() const override { return shape_; }
    bool values(std::span<const double> x, double& objective, std::span<double> rows) override;
    bool derivatives(std::span<const double> x, std::span<double> gradient,
                     std::span<double> jacobian) override;
    void hessian(std::span<const double> x, double objective_weight, std::span<const double> row_weights,
                 std::span<double> entries) override;

private:
    struct Stretch {
        int row = 0;
        double sign = 1; ///< With which it is added to the row.
    };

    void measure(std::span<const double> rows);

    NonlinearProgram& program_;
    ProgramShape shape_;
    std::size_t own_variables_;
    std::vector<Stretch> stretches_;
    std::vector<double> program_rows_;
    double program_objective_ = 0;
    double summed_violation_ = 0;
    double largest_violation_ = 0;
};

} // namespace gridrisk
