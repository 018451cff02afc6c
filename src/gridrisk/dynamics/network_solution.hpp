#pragma once

#include "gridrisk/dynamics/dae.hpp"

namespace gridrisk {

/// Moves the algebraic part of `y` to where it balances every bus, as after a switching. False if Newton's
/// method finds no such point.
bool solve_network(const Dae& dae, ConstSpan controls, Vector& y);

/// The largest current by which a bus is out of balance, per unit of the bus's own admittance.
double network_mismatch(const Dae& dae, ConstSpan controls, ConstSpan y);

} // namespace gridrisk
