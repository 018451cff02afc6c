// MATPOWER's DC model. A branch of reactance x, tap t and phase shift s carries
//
//     flow = (angle at from - angle at to - s) / (x t),
//
// and the flows out of a bus add up to its injection. Where x t is too small to divide by, the flow is an
// unknown of its own. That gives one symmetric system,
//
//     | B    A | | angles |   | injections + shifts as injections |
//     | A'  -X | | flows  | = | shifts                            |
//
// in which B holds the susceptances of ordinary branches, and A and X the incidence and the reactances of the
// low-impedance ones. One reference bus in each island is held at angle 0 and takes up the island's
// imbalance. Angles are scaled by the base MVA, so that per-unit susceptances give flows in MW.

#pragma once

#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/grid/topology.hpp"
#include "gridrisk/numeric/sparse_lu.hpp"

#include <cstdint>
#include <vector>

namespace gridrisk {

/// The limit on a branch's flow, in MVA or in the DC model's MW. Infinite if it is unrated or not monitored.
double limit_mva(const Branch& branch, Rating rating);

/// A closed branch of the DC model.
struct DcLine {
    BranchIndex branch{};
    double reactance_pu = 0; ///< Times the tap.
    /// No equation then decides its flow: the dispatch chooses the flow around that loop.
    bool closes_zero_impedance_loop = false;

    // Set by `DcEquations`. For its unknowns u, the flow is gain x (u[plus] - u[minus]) + offset_mw.
    bool is_low_impedance = false;
    int plus = 0;
    int minus = 0;
    double gain = 0;
    double offset_mw = 0;
};

/// The system above, factorised. An object serves one thread at a time.
class DcEquations {
public:
    /// For the branches in service. Throws `InputError` if the equations have no single solution.
    DcEquations(const Network& network, const Islands& islands);
    /// For any set of lines. `has_angle` is 0 at reference buses and de-energised ones. It may be `singular`.
    DcEquations(const Network& network, std::vector<DcLine> lines, const PerBus<std::uint8_t>& has_angle);

    bool singular() const { return factors_.singular(); }
    const std::vector<DcLine>& lines() const { return lines_; }

    /// The unknowns are followed by one more value, `ground()`, which is always 0.
    int ground() const { return unknowns_; }
    int unknown_of(BusIndex bus) const { return unknown_of_bus_[bus]; }

    struct PowerFlow {
        PerBus<double> angle_rad;    ///< From the island's reference bus.
        std::vector<double> flow_mw; ///< By line.
    };
    /// With these injections and the phase shifts.
    PowerFlow power_flow(const PerBus<double>& injection_mw) const;

    /// By line: the flows that these injections alone cause.
    std::vector<double> flows_from(const PerBus<double>& injection_mw) const;
    /// By line: the flows that the phase shifts alone cause.
    std::vector<double> shifter_flows() const;
    /// The response of the line's flow to the right side of each equation: at the buses, its row of the PTDF.
    /// By symmetry this is one solve.
    std::vector<double> sensitivities(const DcLine& line) const;

private:
    SparseLu factorise(const Network& network, const PerBus<std::uint8_t>& has_angle);
    bool factors_are_credible() const;
    std::vector<double> solve(const std::vector<double>& right_side) const;
    std::vector<double> solve(std::vector<double> right_side, const PerBus<double>& injection_mw) const;
    std::vector<double> read_flows(const std::vector<double>& solution, bool with_shifts) const;

    double base_mva_;
    int unknowns_ = 0;
    PerBus<int> unknown_of_bus_;
    std::vector<DcLine> lines_;
    std::vector<double> shift_side_; ///< The right side with no injections.
    SparseLu factors_;
};

} // namespace gridrisk
