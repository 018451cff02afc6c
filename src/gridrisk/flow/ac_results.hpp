#pragma once

#include "gridrisk/flow/ac_layout.hpp"

namespace gridrisk {

/// A result with the roles, the dark load, and the outputs of units and links as scheduled, plus their shares
/// of each island's imbalance (per unit). Voltages and branch flows are 0.
AcFlow scheduled_flow(const Network& network, const FlowLayout& layout, std::span<const double> imbalance);

/// Gives each bus's regulators what they supply together, so that all stand at the same share of their range.
void share_reactive_power(const FlowLayout& layout, const PerBus<double>& supplied_mvar, AcFlow& flow);

} // namespace gridrisk
