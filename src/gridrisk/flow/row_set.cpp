#include "gridrisk/flow/row_set.hpp"

#include "gridrisk/numeric/vector_kernels.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

int RowSet::add(Sum sum) {
    Stored added{std::move(sum), AlignedVector<double>(padded(factors_->slots()), 0.0), {}};
    for (const Term& term : added.sum.terms) {
        vector_kernels().add_outer(added.factors.data(), 0, &term.weight, 1, factors_->row(term.row),
                                   factors_->slots());
        const FactorSpread& part = factors_->spread(term.row);
        added.spread.centre += term.weight * part.centre;
        added.spread.frequent_reach += std::abs(term.weight) * part.frequent_reach;
        added.spread.rare_reach += std::abs(term.weight) * part.rare_reach;
    }
    for (int site = factors_->frequent_sites(); site < factors_->sites(); ++site) {
        added.spread.rare_lowest = std::min(added.spread.rare_lowest, added.factors[site]);
        added.spread.rare_highest = std::max(added.spread.rare_highest, added.factors[site]);
    }
    sums_.push_back(std::make_shared<const Stored>(std::move(added)));
    return count() - 1;
}

} // namespace gridrisk
