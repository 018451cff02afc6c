#pragma once

#include <memory>
#include <span>
#include <vector>

namespace gridrisk {

/// Entries at the same place add up.
struct MatrixEntry {
    int row = 0;
    int column = 0;
    double value = 0;
};

/// A square sparse matrix, factorised with pivoting by KLU. Any thread may use an object of its own, but two
/// may not solve with the same one at once.
class SparseLu {
public:
    SparseLu(int size, std::vector<MatrixEntry> entries);
    SparseLu(SparseLu&&) noexcept;
    ~SparseLu();

    bool singular() const;
    /// The two may be the same vector.
    void solve(std::span<const double> right_side, std::span<double> solution) const;

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

} // namespace gridrisk
