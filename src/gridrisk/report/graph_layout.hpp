#pragma once

#include <span>
#include <vector>

namespace gridrisk {

struct Edge {
    int from = 0;
    int to = 0;
};

struct Place {
    double x = 0;
    double y = 0;
};

/// A place for each node, such that an edge is about 1 long and distances follow the number of edges between.
/// It is the same on every run, and its time grows in step with the graph.
std::vector<Place> lay_out(int nodes, std::span<const Edge> edges);

} // namespace gridrisk
