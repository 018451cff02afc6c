// With s the step and y the change in the gradient,
//
//     B  <-  B + r r' / s'r - B s s'B / s'B s,    r = t y + (1 - t) B s.
//
// Powell's t is 1 unless the curvature found, s'y, is under a fifth of that expected, s'B s.

#include "gridrisk/numeric/interior_point/bfgs_matrix.hpp"

#include "gridrisk/numeric/interior_point/vector_norms.hpp"

#include <Eigen/Core>

#include <utility>

namespace gridrisk {
namespace {

/// An update leaves at least this share of the curvature along the step.
constexpr double least_kept = 0.2;

auto as_vector(std::span<const double> values) {
    return Eigen::VectorXd::Map(values.data(), std::ssize(values));
}

} // namespace

BfgsMatrix::BfgsMatrix(int size) : size_(size), entries_(static_cast<std::size_t>(size) * size) {
    forget();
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

std::vector<double> BfgsMatrix::entries() const {
    std::vector<double> lower;
    for (int i = 0; i < size_; ++i) {
        const auto row = entries_.begin() + i * size_;
        lower.insert(lower.end(), row, row + i + 1);
    }
    return lower;
}

bool BfgsMatrix::forget() {
    Eigen::MatrixXd::Map(entries_.data(), size_, size_).setIdentity();
    return !std::exchange(fresh_, true);
}

void BfgsMatrix::update(std::span<const double> step, std::span<const double> gradient_change) {
    auto b = Eigen::MatrixXd::Map(entries_.data(), size_, size_);
    const auto along_step = [&](const Eigen::VectorXd& v) {
        return inner_product(step, {v.data(), step.size()});
    };
    const double found = inner_product(step, gradient_change);
    if (fresh_ && found > 0) {
        b.diagonal().setConstant(found / inner_product(step, step));
    }
    const Eigen::VectorXd bs = b.transpose().lazyProduct(as_vector(step).head(size_));
    const double expected = along_step(bs);
    if (!(expected > 0)) {
        return;
    }
    fresh_ = false;
    const double t = found >= least_kept * expected ? 1 : (1 - least_kept) * expected / (expected - found);
    const Eigen::VectorXd r = t * as_vector(gradient_change).head(size_) + (1 - t) * bs;
    b += r.lazyProduct(r.transpose()) / along_step(r) - bs.lazyProduct(bs.transpose()) / expected;
}

} // namespace gridrisk
