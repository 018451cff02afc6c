// Line outage distribution factors (LODFs), from flow-cancelling transactions.
//
// A phase shift in line k drives a flow through k and back around the rest of the network. Scale that
// transaction to 1 MW on k, and let T(l, k) be its flow on line l. A line that carries nothing may as well be
// open, so opening a set K of lines is the same as adding the transactions z that cancel their flows f:
//
//     T(K, K) z = -f(K),     new f(l) = f(l) + T(l, K) z,     LODF(l, K) = -T(l, K) T(K, K)^-1.
//
// For one line that is LODF(l, k) = -T(l, k). The DC equations are symmetric, so the solution for a shift in
// k is, up to its scale, the vector of k's own sensitivities. Nothing is factorised again, and it holds for a
// line of zero reactance too.

#pragma once

#include "gridrisk/flow/dc_equations.hpp"
#include "gridrisk/numeric/small_inverse.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

namespace gridrisk {

/// A flow-cancelling transaction of 1 MW through one line: a view of T(., line).
struct CancellingTransaction {
    /// How a row's flow is read from a solution: gain x (solution[plus] - solution[minus]).
    struct Reading {
        int plus = 0;
        int minus = 0;
        double gain = 0;
    };

    /// From the sensitivities of `own`, which is line number `line`. None if the rest of the network gives
    /// its flow no way back, as for a bridge.
    static std::optional<CancellingTransaction> through(int line, const DcLine& own,
                                                        const double* sensitivities, const Reading* readings);

    double read(const Reading& reading) const {
        return scale * reading.gain * (solution[reading.plus] - solution[reading.minus]);
    }
    double on(int row) const { return row == line ? 1 : read(readings[row]); }

    int line = 0;
    double scale = 0;
    const double* solution = nullptr;
    const Reading* readings = nullptr; ///< By row.
};

/// The sensitivities of every line, for a model that keeps no `Ptdf`. Threads may share it.
class LineSensitivities {
public:
    explicit LineSensitivities(const DcEquations& equations);

    std::optional<CancellingTransaction> transaction(int line) const {
        return CancellingTransaction::through(line, lines_[line], sensitivities_[line].data(),
                                              readings_.data());
    }
    const std::vector<DcLine>& lines() const { return lines_; }

private:
    std::vector<DcLine> lines_;
    std::vector<std::vector<double>> sensitivities_;
    std::vector<CancellingTransaction::Reading> readings_;
};

/// A set K of lines that are open together. Below, `share_of(transaction)` is its flow on the row in
/// question, which may be a line or a sum of lines.
class OpenedLines {
public:
    /// `network` is a `Ptdf` or `LineSensitivities`, and must outlive this. Returns false if the network
    /// without these lines has no single solution.
    template <class Sensitivities>
    bool open(const Sensitivities& network, std::span<const int> lines) {
        transactions_.clear();
        for (const int line : lines) {
            const std::optional<CancellingTransaction> transaction = network.transaction(line);
            if (!transaction) {
                return false;
            }
            transactions_.push_back(*transaction);
        }
        return invert();
    }

    int count() const { return static_cast<int>(transactions_.size()); }
    std::span<const CancellingTransaction> transactions() const { return transactions_; }
    /// An entry of -T(K, K)^-1: the MW of transaction `driven` that cancel 1 MW on opened line `cancelled`.
    double cancelling(int driven, int cancelled) const { return -inverse_.entry(driven, cancelled); }

    /// The share of the flow of opened line `cancelled` that moves to a row. If the other lines were open
    /// before, this is the ordinary LODF of the network without them.
    template <class ShareOf>
    double lodf(ShareOf share_of, int cancelled) const {
        double factor = 0;
        for (int driven = 0; driven < count(); ++driven) {
            factor += share_of(transactions_[driven]) * cancelling(driven, cancelled);
        }
        return factor;
    }

    /// z, for the flows that `flow_of(line)` gives. Valid until the next call.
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

    /// What transactions of these sizes add to a row's flow.
    template <class ShareOf>
    double added_mw(ShareOf share_of, std::span<const double> transaction_mw) const {
        double flow_mw = 0;
        for (int driven = 0; driven < count(); ++driven) {
            flow_mw += share_of(transactions_[driven]) * transaction_mw[driven];
        }
        return flow_mw;
    }
    /// Adds them to the flows of the first `lines` lines.
    void add_flows(std::span<const double> transaction_mw, int lines, double* flow_mw) const;

private:
    bool invert();

    std::vector<CancellingTransaction> transactions_;
    SmallInverse inverse_; ///< Of T(K, K).
    std::vector<double> matrix_;
    std::vector<double> transaction_mw_;
};

} // namespace gridrisk
