#pragma once

#include "gridrisk/flow/ac_power_flow.hpp"
#include "support/small_system.hpp"

namespace gridrisk::testing {

/// The largest error, in MVA, in Kirchhoff's law at a bus or in a branch's reported flow. It is worked out
/// from the circuit, without the admittances of the code under test. Branches with no flow count as open.
double circuit_error_mva(const Network& network, const AcFlow& flow);

/// A meshed synthetic network of six buses: three units (buses 1, 2 and 3, at 10, 20 and 40 $/MWh), three
/// loads, a capacitor at bus 5, a transformer with a phase shift, and no ratings.
SmallSystem six_bus_mesh();

/// The network as a MATPOWER case, with linear or quadratic costs.
std::string case_text(const Network& network);

} // namespace gridrisk::testing
