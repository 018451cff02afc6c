#pragma once

#include "gridrisk/numeric/interior_point/interior_point.hpp"
#include "gridrisk/opf/network_state.hpp"

namespace gridrisk {

enum class LimitOwner { bus, generator, branch, link, interface, interchange, reserve };
enum class LimitUnit { pu, mw, mvar, mva, degree };

struct LimitDescription {
    std::string_view name;
    LimitOwner owner{};
    LimitUnit unit{};
};

LimitDescription describe(LimitKind kind);
std::string_view unit_name(LimitUnit unit);

/// In the unit of its kind.
struct BindingLimit {
    LimitKind kind{};
    int element = 0;
    bool upper = true;
    double value = 0;
    double limit = 0;
    double multiplier = 0; ///< The objective's fall for each unit that the limit is eased: above 0.
};

/// The limits that hold the solution back, in the order of the state's. For an infeasible program these are
/// the ones that conflict, and a multiplier is the fall of the summed violation in per unit.
std::vector<BindingLimit> find_binding_limits(const OpfProgram& program, const Network& network,
                                              const StateRules& rules, const NetworkState& state,
                                              const InteriorResult& result);

struct Imbalance {
    BusIndex bus{};
    Complex shortfall_mva; ///< Negative for a surplus.
};

/// The buses that fail to balance by more than the tolerance, worst first.
std::vector<Imbalance> find_imbalances(const OpfProgram& program, const Network& network,
                                       const NetworkState& state, const InteriorResult& result,
                                       double tolerance_pu);

} // namespace gridrisk
