#include "gridrisk/flow/lodf.hpp"

#include <cmath>

namespace gridrisk {

std::optional<CancellingTransaction> CancellingTransaction::through(int line, const DcLine& own,
                                                                    const double* sensitivities,
                                                                    const Reading* readings) {
    constexpr double least_return_share = 1e-9;
    CancellingTransaction transaction{line, 1, sensitivities, readings};
    const double own_flow = transaction.read(readings[line]) - (own.is_low_impedance ? 0 : own.gain);
    if (!(std::abs(own_flow) > least_return_share * std::abs(own.gain))) {
        return std::nullopt;
    }
    transaction.scale = 1 / own_flow;
    return transaction;
}

LineSensitivities::LineSensitivities(const DcEquations& equations) : lines_(equations.lines()) {
    for (const DcLine& line : lines_) {
        sensitivities_.push_back(equations.sensitivities(line));
        readings_.push_back({line.plus, line.minus, line.gain});
    }
}

bool OpenedLines::invert() {
    const std::size_t size = transactions_.size();
    matrix_.resize(size * size);
    transaction_mw_.resize(size);
    for (std::size_t driven = 0; driven < size; ++driven) {
        for (std::size_t other = 0; other < size; ++other) {
            matrix_[other * size + driven] = transactions_[driven].on(transactions_[other].line);
        }
    }
    return inverse_.invert(matrix_, count());
}

void OpenedLines::add_flows(std::span<const double> transaction_mw, int lines, double* flow_mw) const {
    for (int driven = 0; driven < count(); ++driven) {
        for (int line = 0; line < lines; ++line) {
            flow_mw[line] += transactions_[driven].on(line) * transaction_mw[driven];
        }
    }
}

} // namespace gridrisk
