#pragma once

#include "gridrisk/flow/shift_factors.hpp"

#include <memory>
#include <vector>

namespace gridrisk {

/// The rows of the shift factors, followed by sums of them such as interfaces. Cheap to copy.
class RowSet {
public:
    struct Term {
        int row = 0; ///< Of the shift factors.
        double weight = 0;
    };
    /// Its flow is `offset_mw` plus the weighted flows of its terms.
    struct Sum {
        std::vector<Term> terms;
        double offset_mw = 0;
    };

    explicit RowSet(const ShiftFactors& factors) : factors_(&factors), first_sum_(factors.rows()) {}

    /// Returns the new row.
    int add(Sum sum);

    int count() const { return first_sum_ + static_cast<int>(sums_.size()); }
    bool is_sum(int row) const { return row >= first_sum_; }
    /// Any row, written as a sum.
    Sum as_sum(int row) const { return is_sum(row) ? stored(row).sum : Sum{{{row, 1}}, 0}; }
    const Sum& sum(int row) const { return stored(row).sum; }

    const double* factors(int row) const {
        return is_sum(row) ? stored(row).factors.data() : factors_->row(row);
    }
    const FactorSpread& spread(int row) const {
        return is_sum(row) ? stored(row).spread : factors_->spread(row);
    }

    /// The row's flow, from `flow_of`, which gives those of the shift factors' rows.
    template <class FlowOf>
    double flow_mw(int row, FlowOf flow_of) const {
        return is_sum(row) ? sum(row).offset_mw + weighted(row, flow_of) : flow_of(row);
    }
    double share(const Circulation& circulation, int row) const {
        return is_sum(row) ? weighted(row, [&](int term) { return circulation.on(term); })
                           : circulation.on(row);
    }

private:
    struct Stored {
        Sum sum;
        AlignedVector<double> factors;
        FactorSpread spread; ///< Without `largest`.
    };

    const Stored& stored(int row) const { return *sums_[row - first_sum_]; }

    template <class ValueOf>
    [[gnu::noinline]] double weighted(int row, ValueOf value_of) const {
        double total = 0;
        for (const Term& term : sum(row).terms) {
            total += term.weight * value_of(term.row);
        }
        return total;
    }

    const ShiftFactors* factors_;
    int first_sum_;
    std::vector<std::shared_ptr<const Stored>> sums_;
};

} // namespace gridrisk
