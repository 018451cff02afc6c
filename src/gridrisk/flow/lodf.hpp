#pragma once

#include "gridrisk/flow/ptdf.hpp"
#include "gridrisk/numeric/small_inverse.hpp"

#include <algorithm>
#include <span>

namespace gridrisk {

/// Lines that are opened together, each by a transaction that cancels its flow.
class OpenedLines {
public:
    explicit OpenedLines(const Ptdf& ptdf) : ptdf_(ptdf) {}

    /// False if the network without these lines has no single solution.
    bool open(std::span<const int> lines);

    int count() const { return static_cast<int>(transactions_.size()); }
    std::span<const CancellingTransaction> transactions() const { return transactions_; }
    /// How much of transaction `driven` it takes to cancel 1 MW on opened line `cancelled`.
    double cancelling(int driven, int cancelled) const { return -between_.entry(driven, cancelled); }

    /// The transactions that cancel the flows that `flow_of` gives; valid until the next call.
    template <class FlowOf>
    std::span<const double> cancel(FlowOf flow_of) {
        std::ranges::fill(transaction_mw_, 0.0);
        for (int cancelled = 0; cancelled < count(); ++cancelled) {
            const double flow_mw = flow_of(transactions_[cancelled].line);
            for (int driven = 0; driven < count(); ++driven) {
                transaction_mw_[driven] += cancelling(driven, cancelled) * flow_mw;
            }
        }
        return transaction_mw_;
    }

    /// What these transactions add to a row's flow.
    double added_mw(const RowSet& rows, int row, std::span<const double> transaction_mw) const {
        double flow_mw = 0;
        for (int driven = 0; driven < count(); ++driven) {
            flow_mw += rows.share(transactions_[driven], row) * transaction_mw[driven];
        }
        return flow_mw;
    }
    /// The same for all lines.
    void add_flows(std::span<const double> transaction_mw, double* flow_mw) const;

private:
    const Ptdf& ptdf_;
    std::vector<CancellingTransaction> transactions_;
    SmallInverse between_; ///< Of the transactions' factors on the opened lines.
    std::vector<double> matrix_;
    std::vector<double> transaction_mw_;
};

} // namespace gridrisk
