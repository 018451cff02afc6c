#pragma once

#include "gridrisk/dispatch/contingency_model.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"
#include "gridrisk/flow/ptdf.hpp"
#include "gridrisk/risk/risk_block.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <span>

namespace gridrisk {

/// Some contingencies of a list, with their models in one period. They are the columns of a block.
struct ModelledOutages {
    /// All of the list.
    ModelledOutages(const DispatchModel& model, const Outage& planned, std::span<const Contingency> list);
    /// Those at `candidates` in the list whose models pass the test.
    ModelledOutages(const DispatchModel& model, const Outage& planned, std::span<const Contingency> list,
                    std::span<const int> candidates, const std::function<bool(const OutageModel&)>& keeps);

    const Outage& outage(int column) const { return contingencies[places[column]].outage; }

    std::span<const Contingency> contingencies;
    std::vector<int> places; ///< Of each model's contingency in the list.
    std::vector<OutageModel> models;
    /// Each model, in one set with those that leave the same problem: a unit and the line to it, say.
    std::vector<std::vector<int>> alike;
    Islands islands;
};

/// Takes each outage through the intact hours of one period, and enters the cells in the block.
void assess_outages(const DispatchModel& model, const Outage& planned, std::vector<StartingHour> starts,
                    const ModelledOutages& outages, RiskBlock& block);

/// max(0, after the outage - intact), for a cost or a load lost. A difference that rounding alone could make
/// is 0.
inline double consequence_of(double after_outage, double intact) {
    constexpr double rounding = 1e-6;
    const double added = after_outage - intact;
    return added < rounding ? 0 : added;
}

/// The share of its rating from which a branch's flow counts as severe.
constexpr double overload_onset = 0.9;

/// 0 up to the onset, and 1 at the rating.
inline double overload_severity(double flow_mw, double rating_mw) {
    return std::max((std::abs(flow_mw) / rating_mw - overload_onset) / (1 - overload_onset), 0.0);
}

/// Enters cells in a block, whose tables start as zeros.
class CellWriter {
public:
    CellWriter(const ShiftFactors& factors, RiskBlock& block)
        : block_(block), width_(block.consequence.size() / block.hours.count), factors_(factors),
          lines_(factors.lines()) {}

    /// `row` is the limit that drives the consequence, or negative.
    void enter(int hour, int outage, double consequence, double load_lost_mw, int row) {
        const std::size_t at = place(hour, outage);
        block_.consequence[at] = consequence;
        if (load_lost_mw > 0) {
            block_.load_lost_mw[at] = static_cast<float>(load_lost_mw);
        }
        if (row >= 0) {
            block_.binding_branch[at] =
                row < lines_ ? position(factors_.branch_of(row)) + 1 : factors_.rows() - row - 1;
        }
    }

    void enter_cost(int hour, int outage, double cost) { block_.added_cost[place(hour, outage)] = cost; }

    void enter_failure(int hour, int outage, DispatchStatus status) {
        block_.failed.push_back({hour, outage, status});
        block_.consequence[place(hour, outage)] = std::numeric_limits<double>::quiet_NaN();
        block_.load_lost_mw[place(hour, outage)] = std::numeric_limits<float>::quiet_NaN();
    }

private:
    std::size_t place(int hour, int outage) const { return (hour - block_.hours.first) * width_ + outage; }

    RiskBlock& block_;
    std::size_t width_;
    const ShiftFactors& factors_;
    int lines_;
};

/// Enters in the block what each outage costs in these hours, after the cheapest redispatch.
void assess_redispatch(const DispatchModel& model, std::span<const StartingHour> starts,
                       const ModelledOutages& outages, RiskBlock& block);

/// Enters the overload severity of each outage in these intact hours, with no redispatch.
void assess_overloads(const DispatchModel& model, std::span<const StartingHour> starts,
                      const ModelledOutages& outages, RiskBlock& block);

} // namespace gridrisk
