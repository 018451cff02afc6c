#include "gridrisk/numeric/pivoted_lu.hpp"

#include <klu.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace gridrisk {

struct PivotedLu::Handles {
    int size = 0;
    klu_common common{};
    klu_symbolic* pattern = nullptr;
    klu_numeric* factors = nullptr;
};

PivotedLu::PivotedLu(int size, std::vector<MatrixEntry> entries) : handles_(std::make_unique<Handles>()) {
    const auto place = [](const MatrixEntry& entry) { return std::pair(entry.column, entry.row); };
    std::ranges::stable_sort(entries, {}, place);
    std::vector<int> column_start(size + 1, 0);
    std::vector<int> rows;
    std::vector<double> values;
    for (std::size_t at = 0; at < entries.size(); ++at) {
        if (at == 0 || place(entries[at]) != place(entries[at - 1])) {
            ++column_start[entries[at].column + 1];
            rows.push_back(entries[at].row);
            values.push_back(0);
        }
        values.back() += entries[at].value;
    }
    std::partial_sum(column_start.begin(), column_start.end(), column_start.begin());

    Handles& klu = *handles_;
    klu.size = size;
    klu_defaults(&klu.common);
    klu.pattern = klu_analyze(size, column_start.data(), rows.data(), &klu.common);
    if (klu.pattern != nullptr) {
        klu.factors = klu_factor(column_start.data(), rows.data(), values.data(), klu.pattern, &klu.common);
    }
    // That depends on the machine, so it must not pass for a singular matrix.
    if (klu.common.status == KLU_OUT_OF_MEMORY || klu.common.status == KLU_TOO_LARGE) {
        klu_free_symbolic(&klu.pattern, &klu.common);
        throw std::bad_alloc();
    }
}

PivotedLu::~PivotedLu() {
    klu_free_numeric(&handles_->factors, &handles_->common);
    klu_free_symbolic(&handles_->pattern, &handles_->common);
}

bool PivotedLu::singular() const {
    return handles_->factors == nullptr;
}

void PivotedLu::solve(std::span<double> values) {
    Handles& klu = *handles_;
    if (klu_solve(klu.pattern, klu.factors, klu.size, 1, values.data(), &klu.common) == 0) {
        throw std::logic_error("KLU was asked to solve with a singular matrix");
    }
}

} // namespace gridrisk
