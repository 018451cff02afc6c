// bench/linear_algebra.cpp times this beside Eigen, which is slower at the sizes of a dispatch's basis.

#include "gridrisk/numeric/small_inverse.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double singular_pivot = 1e-12;

} // namespace

void SmallInverse::assign(const SmallInverse& other) {
    size_ = other.size_;
    stride_ = other.stride_;
    updates_ = other.updates_;
    make_room(stride_);
    std::copy_n(other.values_.data(), size_ * stride_, values_.data());
}

void SmallInverse::make_room(int stride) {
    values_.resize(std::max(values_.size(), static_cast<std::size_t>(stride) * (stride + 2)));
}

void SmallInverse::reserve(int size) {
    if (size <= stride_) {
        return;
    }
    const int stride = padded(size);
    make_room(stride);
    for (int row = size_ - 1; row >= 0; --row) {
        double* moved = values_.data() + row * stride;
        if (row > 0) {
            std::copy_backward(stored_row(row), stored_row(row) + size_, moved + size_);
        }
        std::fill(moved + size_, moved + stride, 0.0);
    }
    stride_ = stride;
}

// Gauss-Jordan with partial pivoting, as column operations on B: these are row operations on what is stored.
bool SmallInverse::invert(std::span<double> matrix, int size) {
    size_ = stride_ = updates_ = 0;
    reserve(size + 2);
    size_ = size;
    std::fill_n(values_.data(), size * stride_, 0.0);
    const auto at = [&](int row, int column) -> double& { return matrix[row * size + column]; };
    for (int row = 0; row < size; ++row) {
        stored_row(row)[row] = 1;
    }
    for (int step = 0; step < size; ++step) {
        int best = step;
        for (int column = step + 1; column < size; ++column) {
            best = std::abs(at(step, column)) > std::abs(at(step, best)) ? column : best;
        }
        const double pivot = at(step, best);
        if (!(std::abs(pivot) > singular_pivot)) {
            return false;
        }
        for (int row = step; row < size; ++row) {
            std::swap(at(row, step), at(row, best));
        }
        if (best != step) {
            std::swap_ranges(stored_row(step), stored_row(step) + size, stored_row(best));
        }
        for (int column = 0; column < size; ++column) {
            spare_weights()[column] = -at(step, column) / pivot;
        }
        spare_weights()[step] = 1 / pivot - 1;
        for (int row = step + 1; row < size; ++row) {
            const double factor = at(row, step);
            for (int column = 0; column < size; ++column) {
                at(row, column) += factor * spare_weights()[column];
            }
            at(row, step) = factor / pivot;
        }
        std::copy_n(stored_row(step), stride_, spare_vector());
        kernels_->add_outer(values_.data(), stride_, spare_weights(), size, spare_vector(), size);
        for (int column = 0; column < size; ++column) {
            stored_row(step)[column] = spare_vector()[column] / pivot;
        }
    }
    return true;
}

void SmallInverse::solve_transposed(const double* h, double* rho) const {
    for (int row = 0; row < size_; ++row) {
        const double* entries = values_.data() + row * stride_;
        double even = 0;
        double odd = 0;
        int column = 0;
        for (; column + 1 < size_; column += 2) {
            even += h[column] * entries[column];
            odd += h[column + 1] * entries[column + 1];
        }
        rho[row] = even + odd + (column < size_ ? h[column] * entries[column] : 0.0);
    }
}

void SmallInverse::replace_column(int column, double* w) {
    const double scale = 1 / w[column];
    for (int row = 0; row < size_; ++row) {
        spare_weights()[row] = -entry(column, row) * scale;
    }
    kernels_->add_outer(values_.data(), stride_, spare_weights(), size_, w, size_);
    for (int row = 0; row < size_; ++row) {
        stored_row(row)[column] = -spare_weights()[row];
    }
    ++updates_;
}

void SmallInverse::replace_row(int row, const double* rho) {
    const double scale = 1 / rho[row];
    for (int column = 0; column < padded(size_); ++column) {
        spare_vector()[column] = -stored_row(row)[column] * scale;
    }
    kernels_->add_outer(values_.data(), stride_, rho, size_, spare_vector(), size_);
    for (int column = 0; column < size_; ++column) {
        stored_row(row)[column] = -spare_vector()[column];
    }
    ++updates_;
}

void SmallInverse::append(double* w, const double* rho, double pivot) {
    reserve(size_ + 1);
    const double scale = 1 / pivot;
    std::fill_n(stored_row(size_), stride_, 0.0);
    for (int row = 0; row < size_; ++row) {
        spare_weights()[row] = rho[row] * scale;
    }
    spare_weights()[size_] = -scale;
    std::fill(w + size_, w + padded(size_ + 1), 0.0);
    w[size_] = -1;
    ++size_;
    kernels_->add_outer(values_.data(), stride_, spare_weights(), size_, w, size_);
    ++updates_;
}

void SmallInverse::remove(int row, int column) {
    const double scale = 1 / entry(column, row);
    for (int other = 0; other < size_; ++other) {
        spare_weights()[other] = -entry(column, other) * scale;
    }
    std::copy_n(stored_row(row), padded(size_), spare_vector());
    kernels_->add_outer(values_.data(), stride_, spare_weights(), size_, spare_vector(), size_);
    --size_;
    if (row != size_) {
        std::copy_n(stored_row(size_), stride_, stored_row(row));
    }
    for (int other = 0; other < size_; ++other) {
        stored_row(other)[column] = stored_row(other)[size_];
        stored_row(other)[size_] = 0;
    }
    ++updates_;
}

void SmallInverse::swap_columns(int first, int second) {
    for (int row = 0; row < size_; ++row) {
        std::swap(stored_row(row)[first], stored_row(row)[second]);
    }
}

} // namespace gridrisk
