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

/// Some contingencies of a list, modelled for one interval of constant planned outages. They are the columns
/// of a block.
struct ModelledContingencies {
    /// All of the list.
    ModelledContingencies(const DispatchModel& model, const Outage& planned,
                          std::span<const Contingency> list);
    /// Those at `candidates` in the list whose models pass the test.
    ModelledContingencies(const DispatchModel& model, const Outage& planned,
                          std::span<const Contingency> list, std::span<const int> candidates,
                          const std::function<bool(const ContingencyModel&)>& keeps);

    const Outage& outage(int column) const { return contingencies[places[column]].outage; }

    std::span<const Contingency> contingencies;
    std::vector<int> places; ///< Of each model's contingency in the list.
    std::vector<ContingencyModel> models;
    /// Each model, in one set with those that leave the same problem: a unit and the line to it, say.
    std::vector<std::vector<int>> alike;
    Islands islands;
};

/// Takes each contingency through the intact hours of one interval, and enters the cells in the block.
void assess_contingencies(const DispatchModel& model, const Outage& planned, std::vector<StartingHour> starts,
                          const ModelledContingencies& modelled, RiskBlock& block);

/// max(0, after the contingency - intact), for a cost or a load lost. A difference that rounding alone could
/// make is 0.
inline double consequence_of(double after_contingency, double intact) {
    constexpr double rounding = 1e-6;
    const double added = after_contingency - intact;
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
    CellWriter(const Ptdf& ptdf, RiskBlock& block)
        : block_(block), width_(block.consequence.size() / block.hours.count), ptdf_(ptdf),
          lines_(ptdf.lines()) {}

    /// `row` is the limit that drives the consequence, or negative.
    void enter(int hour, int contingency, double consequence, double load_lost_mw, int row) {
        const std::size_t at = place(hour, contingency);
        block_.consequence[at] = consequence;
        if (load_lost_mw > 0) {
            block_.load_lost_mw[at] = static_cast<float>(load_lost_mw);
        }
        if (row >= 0) {
            block_.binding_branch[at] =
                row < lines_ ? position(ptdf_.branch_of(row)) + 1 : ptdf_.rows() - row - 1;
        }
    }

    void enter_cost(int hour, int contingency, double cost) {
        block_.added_cost[place(hour, contingency)] = cost;
    }

    void enter_failure(int hour, int contingency, DispatchStatus status) {
        block_.failed.push_back({hour, contingency, status});
        block_.consequence[place(hour, contingency)] = std::numeric_limits<double>::quiet_NaN();
        block_.load_lost_mw[place(hour, contingency)] = std::numeric_limits<float>::quiet_NaN();
    }

private:
    std::size_t place(int hour, int contingency) const {
        return (hour - block_.hours.first) * width_ + contingency;
    }

    RiskBlock& block_;
    std::size_t width_;
    const Ptdf& ptdf_;
    int lines_;
};

/// Enters in the block what each contingency costs in these hours, after the cheapest redispatch.
void assess_redispatch(const DispatchModel& model, std::span<const StartingHour> starts,
                       const ModelledContingencies& modelled, RiskBlock& block);

/// Enters the overload severity of each contingency in these intact hours, with no redispatch.
void assess_overloads(const DispatchModel& model, std::span<const StartingHour> starts,
                      const ModelledContingencies& modelled, RiskBlock& block);

} // namespace gridrisk
