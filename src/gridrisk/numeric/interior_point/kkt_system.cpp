#include "gridrisk/numeric/interior_point/kkt_system.hpp"

#include "gridrisk/numeric/interior_point/vector_norms.hpp"

#include <utility>

namespace gridrisk {
namespace {

/// Eliminating a longer row would fill a large dense block.
constexpr int longest_eliminated_row = 6;
constexpr int most_refinements = 8;
/// Refinement ends when a round leaves more than this share of the residual.
constexpr double least_gain = 0.5;
/// A residual this small beside the right side and the solution is all that rounding allows.
constexpr double rounding_share = 1e-8;
constexpr double careful_growth = 1e3;

} // namespace

KktSystem::KktSystem(const StandardForm& form, std::span<const MatrixPlace> hessian, Factoriser factoriser)
    : form_(form), factoriser_(factoriser), size_(form.variables()), hessian_places_(hessian.size()) {
    const std::vector<MatrixPlace> places = list_places(hessian);
    places_ = merge_places(size_, size_, places);
    hessian_.resize(places_.pattern.entries() + 1);
    reduced_.resize(size_);
    row_weight_.resize(form.rows());
    if (factoriser == Factoriser::mumps && size_ > 0) {
        mumps_.emplace(places_.pattern);
    } else {
        built_in_.emplace(places_.pattern, form.variables());
    }
}

std::vector<MatrixPlace> KktSystem::list_places(std::span<const MatrixPlace> hessian) {
    const SparsePattern& jacobian = form_.jacobian_pattern();
    const int n = form_.variables();
    for (int row = 0; row < form_.rows(); ++row) {
        const int length = jacobian.row_start[row + 1] - jacobian.row_start[row];
        position_.push_back(form_.is_fixed(n + row) || length > longest_eliminated_row ? size_++ : -1);
    }
    std::vector<MatrixPlace> places;
    places.reserve(size_ + hessian.size() + 3 * jacobian.column.size());
    for (int k = 0; k < size_; ++k) {
        places.push_back({k, k});
    }
    for (const auto [row, column] : hessian) {
        const bool unused = form_.is_fixed(row) || form_.is_fixed(column);
        places.push_back({unused ? -1 : std::min(row, column), std::max(row, column)});
    }
    for (int row = 0; row < form_.rows(); ++row) {
        for (int i = jacobian.row_start[row]; i < jacobian.row_start[row + 1]; ++i) {
            if (!is_eliminated(row)) {
                places.push_back({jacobian.column[i], position_[row]});
                continue;
            }
            for (int j = i; j < jacobian.row_start[row + 1]; ++j) {
                places.push_back({jacobian.column[i], jacobian.column[j]});
            }
        }
    }
    return places;
}

void KktSystem::set_hessian(std::span<const double> entries) {
    std::ranges::fill(hessian_, 0);
    for (std::size_t k = 0; k < entries.size(); ++k) {
        hessian_[places_.entry_of[size_ + k]] += entries[k];
    }
}

void KktSystem::scale_hessian(double factor) {
    for (double& entry : hessian_) {
        entry *= factor;
    }
}

void KktSystem::fill() {
    const std::vector<int>& row_start = form_.jacobian_pattern().row_start;
    const std::span<const double> jacobian = form_.jacobian();
    const int n = form_.variables();
    values_ = hessian_;
    for (int k = 0; k < n; ++k) {
        values_[places_.entry_of[k]] += diagonal_[k];
    }
    const int* entry = places_.entry_of.data() + size_ + hessian_places_;
    for (int row = 0; row < form_.rows(); ++row) {
        const int end = row_start[row + 1];
        if (!is_eliminated(row)) {
            values_[places_.entry_of[position_[row]]] = -diagonal_[n + row];
            for (int i = row_start[row]; i < end; ++i) {
                values_[*entry++] = jacobian[i];
            }
            continue;
        }
        row_weight_[row] = 1 / diagonal_[n + row];
        for (int i = row_start[row]; i < end; ++i) {
            const double weighted = row_weight_[row] * jacobian[i];
            for (int j = i; j < end; ++j) {
                values_[*entry++] += weighted * jacobian[j];
            }
        }
    }
}

Inertia KktSystem::factorise_values() {
    ++factorisations_;
    mumps_factorisations_ += mumps_ ? 1 : 0;
    return mumps_ ? mumps_->factorise(values_) : built_in_->factorise(values_, most_growth_);
}

Inertia KktSystem::factorise(std::span<const double> diagonal) {
    diagonal_.assign(diagonal.begin(), diagonal.end());
    fill();
    if (factoriser_ != Factoriser::mumps) {
        mumps_.reset();
    }
    Inertia inertia = factorise_values();
    inertia.negative -= size_ - form_.variables();
    return inertia;
}

void KktSystem::solve_roughly(std::span<const double> right_side, std::vector<double>& solution) {
    const SparsePattern& pattern = form_.jacobian_pattern();
    const std::span<const double> jacobian = form_.jacobian();
    const int n = form_.variables();
    const int m = form_.rows();
    std::copy_n(right_side.begin(), n, reduced_.begin());
    for (int row = 0; row < m; ++row) {
        if (!is_eliminated(row)) {
            reduced_[position_[row]] = right_side[n + row];
            continue;
        }
        const double weighted = row_weight_[row] * right_side[n + row];
        for (int k = pattern.row_start[row]; k < pattern.row_start[row + 1]; ++k) {
            reduced_[pattern.column[k]] += jacobian[k] * weighted;
        }
    }
    mumps_ ? mumps_->solve(reduced_) : built_in_->solve(reduced_);
    solution.resize(right_side.size());
    std::copy_n(reduced_.begin(), n, solution.begin());
    for (int row = 0; row < m; ++row) {
        if (!is_eliminated(row)) {
            solution[n + row] = reduced_[position_[row]];
            continue;
        }
        double sum = -right_side[n + row];
        for (int k = pattern.row_start[row]; k < pattern.row_start[row + 1]; ++k) {
            sum += jacobian[k] * reduced_[pattern.column[k]];
        }
        solution[n + row] = row_weight_[row] * sum;
    }
}

/// Returns its size as a multiple of the tolerance.
double KktSystem::find_residual(std::span<const double> right_side, std::span<const double> solution,
                                SolveTolerance tolerance) {
    const int n = form_.variables();
    residual_.assign(right_side.begin(), right_side.end());
    const SparsePattern& upper = places_.pattern;
    for (int i = 0; i < n; ++i) {
        int k = upper.row_start[i];
        double sum = (hessian_[k] + diagonal_[i]) * solution[i];
        for (++k; k < upper.row_start[i + 1] && upper.column[k] < n; ++k) {
            sum += hessian_[k] * solution[upper.column[k]];
            residual_[upper.column[k]] -= hessian_[k] * solution[i];
        }
        residual_[i] -= sum;
    }
    const SparsePattern& pattern = form_.jacobian_pattern();
    const std::span<const double> jacobian = form_.jacobian();
    for (int row = 0; row < form_.rows(); ++row) {
        const double dy = solution[n + row];
        double sum = -diagonal_[n + row] * dy;
        for (int k = pattern.row_start[row]; k < pattern.row_start[row + 1]; ++k) {
            sum += jacobian[k] * solution[pattern.column[k]];
            residual_[pattern.column[k]] -= jacobian[k] * dy;
        }
        residual_[n + row] = is_eliminated(row) ? 0 : residual_[n + row] - sum; // It holds by construction.
    }
    const std::span<const double> all = residual_;
    return std::max(largest_magnitude(all.first(n)) / tolerance.dual,
                    largest_magnitude(all.subspan(n)) / tolerance.primal);
}

bool KktSystem::refine(std::span<const double> right_side, SolveTolerance tolerance,
                       std::vector<double>& solution) {
    solve_roughly(right_side, solution);
    double error = find_residual(right_side, solution, tolerance);
    for (int round = 0; round < most_refinements && error > 1; ++round) {
        solve_roughly(residual_, correction_);
        std::ranges::transform(correction_, solution, correction_.begin(), std::plus<>());
        const double before = std::exchange(error, find_residual(right_side, correction_, tolerance));
        if (error < before) {
            solution.swap(correction_);
        }
        if (!(error < least_gain * before)) {
            break;
        }
    }
    return error <= 1 || largest_magnitude(residual_) <=
                             rounding_share * (largest_magnitude(right_side) + largest_magnitude(solution));
}

/// Stricter pivoting lasts. MUMPS serves this matrix alone.
bool KktSystem::take_more_care() {
    if (mumps_) {
        return false;
    }
    if (most_growth_ > careful_growth) {
        most_growth_ = careful_growth;
    } else if (factoriser_ == Factoriser::built_in_then_mumps) {
        mumps_.emplace(places_.pattern);
    } else {
        return false;
    }
    if (factorise_values().zero > 0 && mumps_) {
        mumps_.reset(); // The built-in factors are still there.
        return false;
    }
    return true;
}

void KktSystem::solve(std::span<const double> right_side, SolveTolerance tolerance,
                      std::vector<double>& solution) {
    while (!refine(right_side, tolerance, solution)) {
        if (!take_more_care()) {
            ++inaccurate_solves_;
            return;
        }
    }
}

void KktSystem::count(InteriorResult& result) const {
    result.factorisations += factorisations_;
    result.mumps_factorisations += mumps_factorisations_;
    result.inaccurate_steps += inaccurate_solves_;
}

} // namespace gridrisk
