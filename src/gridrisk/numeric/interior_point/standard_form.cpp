#include "gridrisk/numeric/interior_point/standard_form.hpp"

#include "gridrisk/numeric/interior_point/vector_norms.hpp"

namespace gridrisk {
namespace {

/// A steeper row is scaled down to this.
constexpr double steepest_row = 100;
/// An objective that is flatter at the start is probably near a stationary point, and not small.
constexpr double flattest_objective = 1e-4;
/// Bounds that are closer, as a share of their size, fix the value.
constexpr double narrowest_range = 1e-12;

bool is_narrow(const Bounds& bounds) {
    const double range = bounds.upper - bounds.lower;
    return std::isfinite(range) && range <= narrowest_range * std::max(1.0, std::abs(bounds.lower));
}

double moved_inside(double value, const Bounds& bounds, double margin) {
    if (is_narrow(bounds)) {
        return bounds.lower;
    }
    const auto gap = [&](double bound) {
        const double size = std::min(std::max(1.0, std::abs(bound)), bounds.upper - bounds.lower);
        return std::isfinite(bound) ? margin * size : 0;
    };
    return std::min(std::max(value, bounds.lower + gap(bounds.lower)), bounds.upper - gap(bounds.upper));
}

} // namespace

InteriorResult result_at_start(const ProgramShape& shape, InteriorStatus status) {
    InteriorResult result;
    result.status = status;
    result.violation = std::numeric_limits<double>::infinity();
    result.x = shape.start;
    result.variable_multipliers.resize(shape.variables.size());
    result.rows = result.row_multipliers = std::vector<double>(shape.rows.size());
    return result;
}

StandardForm::StandardForm(NonlinearProgram& program)
    : program_(program), bounds_(shape().variables), row_scale_(shape().rows.size(), 1) {
    bounds_.insert(bounds_.end(), shape().rows.begin(), shape().rows.end());
    std::ranges::transform(bounds_, std::back_inserter(fixed_), is_narrow);
    std::vector<MatrixPlace> places = shape().jacobian;
    for (MatrixPlace& place : places) {
        place.row = is_fixed(place.column) ? -1 : place.row;
    }
    places_ = merge_places(rows(), variables(), places);
    raw_gradient_ = trial_gradient_ = gradient_ = std::vector<double>(variables());
    raw_jacobian_ = trial_jacobian_ = std::vector<double>(places.size());
    row_weights_.resize(rows());
}

void StandardForm::choose_scales() {
    objective_scale_ = 1;
    std::ranges::fill(row_scale_, 1);
    scale_derivatives();
    const double slope = largest_magnitude(gradient_);
    objective_scale_ = slope == 0 ? 1 : 1 / std::max(slope, flattest_objective);
    const std::vector<int>& row_start = places_.pattern.row_start;
    for (int row = 0; row < rows(); ++row) {
        const auto entries = jacobian().subspan(row_start[row], row_start[row + 1] - row_start[row]);
        row_scale_[row] = steepest_row / std::max(steepest_row, largest_magnitude(entries));
        const Bounds& given = shape().rows[row];
        bounds_[variables() + row] = {given.lower * row_scale_[row], given.upper * row_scale_[row]};
    }
    scale_derivatives();
}

void StandardForm::list_sides() {
    sides_.clear();
    first_side_.assign(1, 0);
    for (int index = 0; index < variables() + rows(); ++index) {
        for (const Side& side :
             {Side{index, 1, bounds_[index].lower}, Side{index, -1, bounds_[index].upper}}) {
            if (!is_fixed(index) && std::isfinite(side.bound)) {
                sides_.push_back(side);
            }
        }
        first_side_.push_back(static_cast<int>(sides_.size()));
    }
}

bool StandardForm::start(std::span<const double> x, double margin, PrimalPoint& point) {
    point.w.assign(bounds_.size(), 0);
    for (int index = 0; index < variables(); ++index) {
        point.w[index] = moved_inside(x[index], bounds_[index], margin);
    }
    objective_scale_ = 1;
    std::ranges::fill(row_scale_, 1);
    if (!evaluate(point) || !call_derivatives(point)) {
        return false;
    }
    choose_scales();
    point.objective *= objective_scale_;
    for (int row = 0; row < rows(); ++row) {
        const int slack = variables() + row;
        const double value = point.residual[row] * row_scale_[row];
        point.w[slack] = is_fixed(slack) ? bounds_[slack].lower : moved_inside(value, bounds_[slack], margin);
        point.residual[row] = value - point.w[slack];
    }
    list_sides();
    point.distance.clear();
    for (const Side& side : sides_) {
        point.distance.push_back(side.sign * (point.w[side.index] - side.bound));
    }
    return true;
}

void StandardForm::centre_multipliers(double barrier, Iterate& iterate) const {
    const int n = variables();
    for (int row = 0; row < rows(); ++row) {
        iterate.y[row] = is_fixed(n + row) ? iterate.y[row] : 0;
    }
    iterate.z.resize(sides_.size());
    for (std::size_t k = 0; k < sides_.size(); ++k) {
        iterate.z[k] = barrier / iterate.point.distance[k];
        if (const Side& side = sides_[k]; side.index >= n) {
            iterate.y[side.index - n] -= side.sign * iterate.z[k];
        }
    }
}

bool StandardForm::evaluate(PrimalPoint& point) {
    const int n = variables();
    point.residual.resize(rows());
    if (!program_.values(std::span(point.w).first(n), point.objective, point.residual)) {
        return false;
    }
    point.objective *= objective_scale_;
    for (int row = 0; row < rows(); ++row) {
        point.residual[row] = point.residual[row] * row_scale_[row] - point.w[n + row];
    }
    return std::isfinite(point.objective) && all_finite(point.residual);
}

bool StandardForm::advance(const PrimalPoint& from, std::span<const double> step, double share,
                           PrimalPoint& to) {
    to.w.resize(from.w.size());
    to.distance.resize(sides_.size());
    for (std::size_t k = 0; k < to.w.size(); ++k) {
        to.w[k] = std::min(std::max(from.w[k] + share * step[k], bounds_[k].lower), bounds_[k].upper);
    }
    for (std::size_t k = 0; k < sides_.size(); ++k) {
        to.distance[k] = from.distance[k] + share * sides_[k].sign * step[sides_[k].index];
    }
    return evaluate(to);
}

void StandardForm::reset_slacks(PrimalPoint& point, Bounds factors) const {
    for (int row = 0, slack = variables(); row < rows(); ++row, ++slack) {
        const double move = point.residual[row];
        bool safe = !is_fixed(slack);
        for (int k = first_side_[slack]; k < first_side_[slack + 1]; ++k) {
            const double after = point.distance[k] + sides_[k].sign * move;
            safe = safe && after >= factors.lower * point.distance[k] &&
                   after <= factors.upper * point.distance[k];
        }
        if (safe) {
            for (int k = first_side_[slack]; k < first_side_[slack + 1]; ++k) {
                point.distance[k] += sides_[k].sign * move;
            }
            point.w[slack] += move;
            point.residual[row] = 0;
        }
    }
}

bool StandardForm::call_derivatives(const PrimalPoint& point) {
    if (!program_.derivatives(std::span(point.w).first(variables()), trial_gradient_, trial_jacobian_) ||
        !all_finite(trial_gradient_) || !all_finite(trial_jacobian_)) {
        return false;
    }
    raw_gradient_.swap(trial_gradient_);
    raw_jacobian_.swap(trial_jacobian_);
    return true;
}

void StandardForm::scale_derivatives() {
    for (std::size_t k = 0; k < gradient_.size(); ++k) {
        gradient_[k] = fixed_[k] != 0 ? 0 : objective_scale_ * raw_gradient_[k];
    }
    jacobian_.assign(places_.pattern.entries() + 1, 0);
    const std::vector<MatrixPlace>& places = shape().jacobian;
    for (std::size_t k = 0; k < places.size(); ++k) {
        jacobian_[places_.entry_of[k]] += row_scale_[places[k].row] * raw_jacobian_[k];
    }
    jacobian_.pop_back();
}

bool StandardForm::differentiate(const PrimalPoint& point) {
    if (!call_derivatives(point)) {
        return false;
    }
    scale_derivatives();
    return true;
}

void StandardForm::lagrangian_gradient(std::span<const double> y, std::vector<double>& result) const {
    const SparsePattern& pattern = places_.pattern;
    result = gradient_;
    result.resize(bounds_.size());
    for (int row = 0, slack = variables(); row < rows(); ++row, ++slack) {
        for (int entry = pattern.row_start[row]; entry < pattern.row_start[row + 1]; ++entry) {
            result[pattern.column[entry]] += jacobian_[entry] * y[row];
        }
        result[slack] = is_fixed(slack) ? 0 : -y[row];
    }
}

void StandardForm::hessian(const Iterate& iterate, std::vector<double>& entries) {
    std::ranges::transform(iterate.y, row_scale_, row_weights_.begin(), std::multiplies<>());
    entries.resize(shape().hessian.size());
    program_.hessian(std::span(iterate.point.w).first(variables()), objective_scale_, row_weights_, entries);
}

double StandardForm::violation(const PrimalPoint& point) const {
    double largest = 0;
    for (int row = 0, slack = variables(); row < rows(); ++row, ++slack) {
        const double value = point.w[slack] + point.residual[row];
        const double excess = std::max(bounds_[slack].lower - value, value - bounds_[slack].upper);
        largest = excess > largest * row_scale_[row] ? excess / row_scale_[row] : largest;
    }
    return largest;
}

double StandardForm::largest_residual(const PrimalPoint& point) const {
    double largest = 0;
    for (int row = 0; row < rows(); ++row) {
        const double size = std::abs(point.residual[row]);
        largest = size > largest * row_scale_[row] ? size / row_scale_[row] : largest;
    }
    return largest;
}

void StandardForm::report(const Iterate& iterate, InteriorResult& result) const {
    const PrimalPoint& point = iterate.point;
    const int n = variables();
    result.objective = point.objective / objective_scale_;
    result.violation = violation(point);
    result.x.assign(point.w.begin(), point.w.begin() + n);
    result.rows.resize(rows());
    result.row_multipliers.resize(rows());
    for (int row = 0; row < rows(); ++row) {
        result.rows[row] = (point.w[n + row] + point.residual[row]) / row_scale_[row];
        result.row_multipliers[row] = iterate.y[row] * row_scale_[row] / objective_scale_;
    }
    // A fixed variable's multiplier is whatever makes the Lagrangian stationary.
    std::vector<double>& multipliers = result.variable_multipliers;
    multipliers.resize(n);
    for (int index = 0; index < n; ++index) {
        multipliers[index] = is_fixed(index) ? -raw_gradient_[index] : 0;
    }
    for (std::size_t k = 0; k < raw_jacobian_.size(); ++k) {
        if (const MatrixPlace& place = shape().jacobian[k]; is_fixed(place.column)) {
            multipliers[place.column] -= raw_jacobian_[k] * result.row_multipliers[place.row];
        }
    }
    for (int k = 0; k < first_side_[n]; ++k) {
        multipliers[sides_[k].index] -= sides_[k].sign * iterate.z[k] / objective_scale_;
    }
}

namespace {

/// So that an objective near 0 does not ask for a gap below what rounding allows.
constexpr double least_objective_per_side = 1e-4;

double mean(double sum, std::size_t count) {
    return sum / static_cast<double>(std::max<std::size_t>(count, 1));
}

} // namespace

OptimalityErrors measure_errors(const StandardForm& form, const Iterate& iterate,
                                std::vector<double> gradient) {
    const auto& [point, y, z] = iterate;
    const std::span<const Side> sides = form.sides();
    for (std::size_t k = 0; k < z.size(); ++k) {
        gradient[sides[k].index] -= sides[k].sign * z[k];
    }
    OptimalityErrors errors;
    errors.primal = largest_magnitude(point.residual);
    errors.dual_scale = std::max(1.0, mean(sum_of_magnitudes(y) + sum_of_magnitudes(z), y.size() + z.size()));
    errors.dual = largest_magnitude(gradient) / errors.dual_scale;
    errors.mean_product = mean(inner_product(z, point.distance), z.size());
    errors.overall = mean(sum_of_magnitudes(gradient), gradient.size()) +
                     mean(sum_of_magnitudes(point.residual), y.size()) + errors.mean_product;
    return errors;
}

double final_product(const PrimalPoint& point, double tolerance) {
    return tolerance *
           std::max(mean(std::abs(point.objective), point.distance.size()), least_objective_per_side);
}

InteriorIteration log_line(const StandardForm& form, const PrimalPoint& point,
                           const OptimalityErrors& errors) {
    return {.objective = point.objective / form.objective_scale(),
            .violation = form.violation(point),
            .dual_error = errors.dual,
            .complementarity = errors.mean_product};
}

} // namespace gridrisk
