#pragma once

#include "gridrisk/flow/ac_power_flow.hpp"
#include "gridrisk/flow/dc_equations.hpp"
#include "gridrisk/grid/power_system.hpp"

#include <string_view>

namespace gridrisk {

enum class ViolationKind : std::int32_t {
    none,
    overload,         ///< Of a branch, in MVA.
    voltage,          ///< Of a bus, in p.u.
    angle_difference, ///< Of a branch, in degrees.
    interface,        ///< In MW.
    active_output,    ///< Of a generator, in MW.
    reactive_output,  ///< Of all the units and link terminals at a bus, in Mvar.
    no_solution,      ///< The worst bus's mismatch, in MVA.
};

std::string_view violation_name(ViolationKind kind);
std::string_view violation_units(ViolationKind kind);

struct Violation {
    ViolationKind kind = ViolationKind::none;
    std::int32_t element = 0;
    double value = 0;
    double limit = 0;
    double excess_pu = 0; ///< Radians for an angle.

    bool is_same_limit(const Violation& other) const {
        return kind == other.kind && element == other.element && limit == other.limit;
    }
};

struct LimitRules {
    Rating rating = Rating::a;
    bool of_current = false; ///< Every rating is then in MVA at 1 p.u., whatever the case says.
    bool angles = true;
    bool is_dc = false; ///< Voltages and reactive power are then not checked.
    double tolerance_pu = 1e-6;
};

/// Emergency limits on the voltage go with the emergency ratings, B and C.
VoltageRange voltage_limits(const Bus& bus, Rating rating);

/// The larger of a branch's two ends. If its rating is a current, or all are, that is in MVA at 1 p.u.
double carried_mva(const Network& network, const AcFlow& flow, BranchIndex branch, bool of_current = false);

/// Every limit that a power flow breaks, the worst first. One that has not converged breaks `no_solution`
/// alone.
std::vector<Violation> find_violations(const Network& network, const AcFlow& flow, const LimitRules& rules);

} // namespace gridrisk
