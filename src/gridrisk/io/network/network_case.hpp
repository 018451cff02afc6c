#pragma once

// What the readers of network files share.

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/files/input.hpp"

#include <numbers>

namespace gridrisk {

/// What a network reader makes of the HVDC links in a file.
enum class LinkMode {
    off,        ///< They are left out.
    fixed,      ///< Each carries its scheduled flow.
    controlled, ///< The dispatcher sets each flow within its limits.
};

inline constexpr double radians_per_degree = std::numbers::pi / 180;

/// What a network file holds.
struct NetworkCase {
    Network network;
    bool has_costs = false; ///< If not, every cost curve is empty.
};

/// Whether the number is what programs write for "not known": 9999, 9999.9, 99999 and so on, with either
/// sign, or -999.
bool is_placeholder(double value);

/// Replaces the placeholders among a case's limits, and names the elements in warnings. Throws `InputError`
/// for one that stands for a load or an output, as nothing can replace that.
void settle_placeholders(Network& network, const std::string& file, InputLog& log);

} // namespace gridrisk
