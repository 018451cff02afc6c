#pragma once

#include "gridrisk/grid/topology.hpp"
#include "gridrisk/numeric/sparse_lu.hpp"

#include <vector>

namespace gridrisk {

/// A branch in service. Its flow is gain x (u[plus] - u[minus]) + offset_mw for the unknowns u of
/// `DcEquations`.
struct DcLine {
    BranchIndex branch{};
    int plus = 0;
    int minus = 0;
    double gain = 0;
    double offset_mw = 0;
    /// The flow is an unknown of its own, as the reactance is zero or too small to divide by.
    bool is_low_impedance = false;
    /// It closes a loop of zero reactances. Then no equation decides its flow: that is the dispatcher's
    /// choice.
    bool closes_zero_impedance_loop = false;
};

/// MATPOWER's DC model as one symmetric system, factorised:
///
///     | B    A | | angles |   | injections + shifts as injections |
///     | A'  -X | | flows  | = | shifts                            |
///
/// B holds the susceptances of ordinary branches, and A and X the incidence and reactances of stiff ones.
/// One bus of each island is held at angle 0 and takes up the island's imbalance.
class DcEquations {
public:
    /// Throws `InputError` if the equations have no single solution.
    DcEquations(const Network& network, const Islands& islands);

    const std::vector<DcLine>& lines() const { return lines_; }

    /// The unknowns are followed by one more value, `ground()`, which is always 0.
    int ground() const { return unknowns_; }
    int unknown_of(BusIndex bus) const { return unknown_of_bus_[bus]; }

    /// The flow on each line that these injections cause.
    std::vector<double> flows_from(const PerBus<double>& injection_mw) const;
    /// The flow on each line that the phase shifts cause.
    std::vector<double> shifter_flows() const;
    /// The response of the line's flow to the right side of each equation. By symmetry this is one solve.
    std::vector<double> sensitivities(const DcLine& line) const;

private:
    SparseLu factorise(const Network& network, const Islands& islands);
    bool factors_are_credible(const Network& network) const;
    std::vector<double> solve(const std::vector<double>& right_side) const;
    std::vector<double> flows_for(const std::vector<double>& right_side) const;

    int unknowns_ = 0;
    PerBus<int> unknown_of_bus_;
    std::vector<DcLine> lines_;
    std::vector<double> shift_side_;
    SparseLu factors_;
};

} // namespace gridrisk
