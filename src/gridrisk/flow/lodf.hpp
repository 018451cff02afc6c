#pragma once

#include "gridrisk/flow/ptdf.hpp"
#include "gridrisk/numeric/small_inverse.hpp"

#include <algorithm>
#include <span>

namespace gridrisk {

/// Lines that are opened together, each by a circulation that cancels its flow.
class OpenedLines {
public:
    explicit OpenedLines(const ShiftFactors& factors) : factors_(factors) {}

    /// False if the network without these lines has no single solution.
    bool open(std::span<const int> lines);

    int count() const { return static_cast<int>(circulations_.size()); }
    std::span<const Circulation> circulations() const { return circulations_; }
    /// How much of circulation `driven` it takes to cancel 1 MW on opened line `cancelled`.
    double cancelling(int driven, int cancelled) const { return -between_.entry(driven, cancelled); }

    /// The circulations that cancel the flows that `flow_of` gives; valid until the next call.
    template <class FlowOf>
    std::span<const double> cancel(FlowOf flow_of) {
        std::ranges::fill(driven_mw_, 0.0);
        for (int cancelled = 0; cancelled < count(); ++cancelled) {
            const double flow_mw = flow_of(circulations_[cancelled].line);
            for (int driven = 0; driven < count(); ++driven) {
                driven_mw_[driven] += cancelling(driven, cancelled) * flow_mw;
            }
        }
        return driven_mw_;
    }

    /// What these circulations add to a row's flow.
    double added_mw(const RowSet& rows, int row, std::span<const double> driven_mw) const {
        double flow_mw = 0;
        for (int driven = 0; driven < count(); ++driven) {
            flow_mw += rows.share(circulations_[driven], row) * driven_mw[driven];
        }
        return flow_mw;
    }
    /// The same for all lines.
    void add_flows(std::span<const double> driven_mw, double* flow_mw) const;

private:
    const ShiftFactors& factors_;
    std::vector<Circulation> circulations_;
    SmallInverse between_; ///< Of the circulations' factors on the opened lines.
    std::vector<double> matrix_;
    std::vector<double> driven_mw_;
};

} // namespace gridrisk
