#pragma once

#include "gridrisk/core/index.hpp"

#include <string>
#include <vector>

namespace gridrisk {

/// Elements that are out together, in a contingency or for planned work. Each is in service in the case, and
/// listed once.
struct Outage {
    std::vector<BranchIndex> branches;
    std::vector<GeneratorIndex> generators;
    std::vector<LinkIndex> links{};

    std::size_t size() const { return branches.size() + generators.size() + links.size(); }
    bool operator==(const Outage&) const = default;
};

/// Elements that are out for some hours. Parts of the network that this separates each balance on their own.
struct PlannedOutage {
    HourRange hours;
    Outage outage;
};

struct Contingency {
    std::string name;  ///< `branch:3`, `generator:7` or `branch:3+branch:7`.
    std::string label; ///< For people: the input's own name, or the buses.
    Outage outage;
    double probability = 0;       ///< Of being in this contingency in an hour.
    double repair_hours = 0;      ///< As in `reliability`, whatever asset health forecasts.
    bool is_common_cause = false; ///< One event trips all its elements, even if it has no rate of its own.
};

} // namespace gridrisk
