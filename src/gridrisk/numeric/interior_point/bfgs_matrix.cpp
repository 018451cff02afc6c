#include "gridrisk/numeric/interior_point/bfgs_matrix.hpp"

#include "gridrisk/numeric/interior_point/vector_norms.hpp"

namespace gridrisk {
namespace {

/// An update leaves at least this share of the curvature along the step.
constexpr double least_kept = 0.2;

} // namespace

BfgsMatrix::BfgsMatrix(int size) : size_(size) {
    set_to_identity(1);
}

std::vector<MatrixPlace> BfgsMatrix::places() const {
    std::vector<MatrixPlace> places;
    for (int i = 0; i < size_; ++i) {
        for (int j = 0; j <= i; ++j) {
            places.push_back({i, j});
        }
    }
    return places;
}

void BfgsMatrix::set_to_identity(double multiple) {
    entries_.clear();
    for (int i = 0; i < size_; ++i) {
        entries_.insert(entries_.end(), i, 0.0);
        entries_.push_back(multiple);
    }
}

bool BfgsMatrix::forget() {
    const bool had_learnt = !fresh_;
    set_to_identity(1);
    fresh_ = true;
    return had_learnt;
}

std::vector<double> BfgsMatrix::times(std::span<const double> vector) const {
    std::vector<double> product(size_);
    const double* entry = entries_.data();
    for (int i = 0; i < size_; ++i) {
        for (int j = 0; j < i; ++j, ++entry) {
            product[i] += *entry * vector[j];
            product[j] += *entry * vector[i];
        }
        product[i] += *entry++ * vector[i];
    }
    return product;
}

void BfgsMatrix::update(std::span<const double> step, std::span<const double> gradient_change) {
    const double found = inner_product(step, gradient_change);
    if (fresh_ && found > 0) {
        set_to_identity(found / inner_product(step, step));
    }
    const std::vector<double> expected_change = times(step);
    const double expected = inner_product(step, expected_change);
    if (!(expected > 0)) {
        return;
    }
    fresh_ = false;
    const double trust =
        found >= least_kept * expected ? 1 : (1 - least_kept) * expected / (expected - found);
    std::vector<double> change(size_);
    for (int i = 0; i < size_; ++i) {
        change[i] = trust * gradient_change[i] + (1 - trust) * expected_change[i];
    }
    const double curvature = inner_product(step, change);
    double* entry = entries_.data();
    for (int i = 0; i < size_; ++i) {
        for (int j = 0; j <= i; ++j) {
            *entry++ +=
                change[i] * change[j] / curvature - expected_change[i] * expected_change[j] / expected;
        }
    }
}

} // namespace gridrisk
