#include "gridrisk/flow/lodf.hpp"

namespace gridrisk {

bool OpenedLines::open(std::span<const int> lines) {
    transactions_.clear();
    matrix_.resize(lines.size() * lines.size());
    transaction_mw_.resize(lines.size());
    for (std::size_t driven = 0; driven < lines.size(); ++driven) {
        const std::optional<CancellingTransaction> transaction = ptdf_.transaction(lines[driven]);
        if (!transaction) {
            return false;
        }
        transactions_.push_back(*transaction);
        for (std::size_t other = 0; other < lines.size(); ++other) {
            matrix_[other * lines.size() + driven] = transaction->on(lines[other]);
        }
    }
    return between_.invert(matrix_, count());
}

void OpenedLines::add_flows(std::span<const double> transaction_mw, double* flow_mw) const {
    for (int driven = 0; driven < count(); ++driven) {
        for (int line = 0; line < ptdf_.lines(); ++line) {
            flow_mw[line] += transactions_[driven].on(line) * transaction_mw[driven];
        }
    }
}

} // namespace gridrisk
