#pragma once

// For the files that make a network state.

#include "gridrisk/opf/network_state.hpp"

namespace gridrisk {

struct StateBuilder {
    OpfProgram& program;
    const Network& network;
    const StateRules& rules;
    NetworkState state;

    bool is_ac() const { return rules.model == NetworkModel::ac; }
    double pu(double power) const { return power / network.base_mva; }
    Bounds pu(double least, double most) const { return {pu(least), pu(most)}; }

    /// A variable whose bounds are a limit. It starts at its stored value, or between its bounds.
    template <class Index>
    int add_limited(LimitKind kind, Index element, Bounds bounds, double stored) {
        const bool midway = rules.start == StartPoint::flat && std::isfinite(bounds.upper - bounds.lower);
        const int variable =
            program.add_variable(bounds, midway ? (bounds.lower + bounds.upper) / 2 : stored);
        state.limits.push_back({kind, position(element), variable, absent});
        return variable;
    }

    template <class Index>
    int add_limit_row(LimitKind kind, Index element, Bounds bounds,
                      std::initializer_list<LinearTerm> terms = {}) {
        const int row = program.add_row(bounds, terms);
        state.limits.push_back({kind, position(element), absent, row});
        return row;
    }

    /// Absent without a price.
    int add_slack(std::optional<double> price) {
        if (!price) {
            return absent;
        }
        state.slacks.push_back(program.add_variable({.lower = 0}, 0));
        program.add_linear(objective_row, {state.slacks.back(), *price});
        return state.slacks.back();
    }

    /// Lets a row pass each of its bounds at the price, if there is one.
    void soften(int row, std::optional<double> price) {
        const Bounds bounds = program.row_bounds(row);
        for (const auto& [sign, bound] : {std::pair{1.0, bounds.lower}, {-1.0, bounds.upper}}) {
            if (std::isfinite(bound)) {
                program.add_linear(row, {add_slack(price), sign});
            }
        }
    }
};

/// The branches and the interfaces. The buses are there already.
void add_branches(StateBuilder& builder);

/// The units, links and interchanges.
void add_sources(StateBuilder& builder, const PerGenerator<double>& start_mw);

} // namespace gridrisk
