#include "gridrisk/numeric/interior_point/elastic_program.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

ElasticProgram::ElasticProgram(NonlinearProgram& program, std::span<const double> x,
                               std::span<const double> rows)
    : program_(program), shape_(program.shape()), own_variables_(x.size()) {
    shape_.start.assign(x.begin(), x.end());
    for (int row = 0; row < static_cast<int>(rows.size()); ++row) {
        const Bounds& bounds = shape_.rows[row];
        for (const auto& [sign, bound] : {std::pair{1.0, bounds.lower}, {-1.0, bounds.upper}}) {
            if (std::isfinite(bound)) {
                stretches_.push_back({row, sign});
                shape_.jacobian.push_back({row, static_cast<int>(shape_.variables.size())});
                shape_.variables.push_back({.lower = 0});
                shape_.start.push_back(std::max(0.0, sign * (bound - rows[row])));
            }
        }
    }
    measure(rows);
}

void ElasticProgram::measure(std::span<const double> rows) {
    program_rows_.assign(rows.begin(), rows.end());
    summed_violation_ = largest_violation_ = 0;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const Bounds& bounds = shape_.rows[row];
        const double excess = std::max({0.0, bounds.lower - rows[row], rows[row] - bounds.upper});
        summed_violation_ += excess;
        largest_violation_ = std::max(largest_violation_, excess);
    }
}

bool ElasticProgram::values(std::span<const double> x, double& objective, std::span<double> rows) {
    if (!program_.values(x.first(own_variables_), program_objective_, rows)) {
        return false;
    }
    measure(rows);
    objective = 0;
    for (std::size_t k = 0; k < stretches_.size(); ++k) {
        objective += x[own_variables_ + k];
        rows[stretches_[k].row] += stretches_[k].sign * x[own_variables_ + k];
    }
    return true;
}

bool ElasticProgram::derivatives(std::span<const double> x, std::span<double> gradient,
                                 std::span<double> jacobian) {
    const std::size_t own_entries = jacobian.size() - stretches_.size();
    if (!program_.derivatives(x.first(own_variables_), gradient.first(own_variables_),
                              jacobian.first(own_entries))) {
        return false;
    }
    std::ranges::fill(gradient.first(own_variables_), 0);
    std::ranges::fill(gradient.subspan(own_variables_), 1);
    std::ranges::transform(stretches_, jacobian.subspan(own_entries).begin(), &Stretch::sign);
    return true;
}

void ElasticProgram::hessian(std::span<const double> x, double /*objective_weight*/,
                             std::span<const double> row_weights, std::span<double> entries) {
    program_.hessian(x.first(own_variables_), 0, row_weights, entries);
}

} // namespace gridrisk
