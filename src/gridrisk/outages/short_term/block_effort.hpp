#pragma once

namespace gridrisk::outages {

/// When the search of a block stops.
struct BlockEffort {
    double gap = 0.005;
    int moves_per_day = 200;
    int candidates = 6; ///< Placements that are committed in full.
};

} // namespace gridrisk::outages
