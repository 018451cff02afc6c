#pragma once

#include "gridrisk/opf/optimal_power_flow.hpp"

#include <string>

namespace gridrisk {

/// The network at a solution, as version 2 of MATPOWER's case format with its columns of results: flows,
/// prices and multipliers. An interchange is taken off its bus's load. `name` is made fit to be a function's.
std::string solved_matpower_case(std::string_view name, Network network, const StateRules& rules,
                                 const OpfSolution& solution);

} // namespace gridrisk
