// KLU reads a matrix by columns. Given our rows, it factorises the transpose, so `klu_tsolve` solves A x = b.

#include "gridrisk/numeric/sparse_lu.hpp"

#include <klu.h>

#include <algorithm>
#include <new>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace gridrisk {

struct SparseLu::Handles {
    int size = 0;
    klu_common common{};
    klu_symbolic* pattern = nullptr;
    klu_numeric* factors = nullptr;

    ~Handles() {
        klu_free_numeric(&factors, &common);
        klu_free_symbolic(&pattern, &common);
    }
};

SparseLu::SparseLu(int size, std::vector<MatrixEntry> entries) {
    if (size == 0) {
        return;
    }
    const auto place = [](const MatrixEntry& entry) { return std::pair(entry.row, entry.column); };
    std::ranges::stable_sort(entries, {}, place);
    std::vector<int> row_start(size + 1, 0);
    std::vector<int> columns;
    std::vector<double> values;
    for (std::size_t at = 0; at < entries.size(); ++at) {
        if (at == 0 || place(entries[at]) != place(entries[at - 1])) {
            ++row_start[entries[at].row + 1];
            columns.push_back(entries[at].column);
            values.push_back(0);
        }
        values.back() += entries[at].value;
    }
    std::partial_sum(row_start.begin(), row_start.end(), row_start.begin());

    handles_ = std::make_unique<Handles>();
    Handles& klu = *handles_;
    klu.size = size;
    klu_defaults(&klu.common);
    klu.common.scale = -1; // No scaling: the matrices are in per unit.
    klu.pattern = klu_analyze(size, row_start.data(), columns.data(), &klu.common);
    if (klu.pattern != nullptr) {
        klu.factors = klu_factor(row_start.data(), columns.data(), values.data(), klu.pattern, &klu.common);
    }
    // That depends on the machine, so it must not pass for a singular matrix.
    if (klu.common.status == KLU_OUT_OF_MEMORY || klu.common.status == KLU_TOO_LARGE) {
        throw std::bad_alloc();
    }
}

SparseLu::SparseLu(SparseLu&&) noexcept = default;
SparseLu::~SparseLu() = default;

bool SparseLu::singular() const {
    return handles_ && handles_->factors == nullptr;
}

void SparseLu::solve(std::span<const double> right_side, std::span<double> solution) const {
    if (!handles_) {
        return;
    }
    Handles& klu = *handles_;
    if (solution.data() != right_side.data()) {
        std::copy_n(right_side.begin(), klu.size, solution.begin());
    }
    if (klu_tsolve(klu.pattern, klu.factors, klu.size, 1, solution.data(), &klu.common) == 0) {
        throw std::logic_error("KLU was asked to solve with a singular matrix");
    }
}

} // namespace gridrisk
