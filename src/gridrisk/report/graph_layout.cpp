// Lowers the stress, the sum of ((|p_i - p_j| - d_ij) / d_ij)^2 with d the number of edges between, one pair
// at a time with a falling step. Far pairs are stood for by a few pivots, each weighted by the nodes nearest
// to it, and near ones, up to two edges apart, are all there.
#include "gridrisk/report/graph_layout.hpp"

#include "gridrisk/grid/topology.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace gridrisk {
namespace {

constexpr int most_pivots = 100;
constexpr int sweeps = 30;
constexpr double last_step = 0.05;
constexpr std::size_t most_siblings = 8; ///< Of a hub's neighbours, that each is kept apart from.
constexpr int unreached = -1;

using Neighbours = std::vector<std::vector<int>>;

/// Moves `node` alone, toward `distance` from `other`.
struct Spring {
    int node = 0;
    int other = 0;
    float distance = 1;
    float weight = 1;
};

std::vector<int> distances_from(const Neighbours& neighbours, int start) {
    std::vector<int> distance(neighbours.size(), unreached);
    std::vector<int> queue{start};
    distance[start] = 0;
    for (std::size_t next = 0; next < queue.size(); ++next) {
        for (const int other : neighbours[queue[next]]) {
            if (distance[other] == unreached) {
                distance[other] = distance[queue[next]] + 1;
                queue.push_back(other);
            }
        }
    }
    return distance;
}

/// Each separate part is tied to the one before it, so that all lie side by side.
Neighbours joined_neighbours(int nodes, std::span<const Edge> edges) {
    Neighbours neighbours(nodes);
    DisjointSets parts(nodes);
    const auto join = [&](int from, int to) {
        neighbours[from].push_back(to);
        neighbours[to].push_back(from);
        parts.join(from, to);
    };
    for (const Edge& edge : edges) {
        if (edge.from != edge.to) {
            join(edge.from, edge.to);
        }
    }
    for (int node = 1; node < nodes; ++node) {
        if (parts.find(node) != parts.find(node - 1)) {
            join(node - 1, node);
        }
    }
    for (std::vector<int>& own : neighbours) {
        std::ranges::sort(own);
        own.erase(std::unique(own.begin(), own.end()), own.end());
    }
    return neighbours;
}

void add_near_springs(const Neighbours& neighbours, std::vector<Spring>& springs) {
    for (int node = 0; node < std::ssize(neighbours); ++node) {
        const std::vector<int>& own = neighbours[node];
        for (std::size_t first = 0; first < own.size(); ++first) {
            springs.push_back({node, own[first], 1, 1});
            for (std::size_t step = 1; step < std::min(own.size(), most_siblings); ++step) {
                springs.push_back({own[first], own[(first + step) % own.size()], 2, 0.25F});
            }
        }
    }
}

/// Each pivot is the node farthest from those before it.
void add_pivot_springs(const Neighbours& neighbours, std::vector<Spring>& springs) {
    const int nodes = static_cast<int>(neighbours.size());
    std::vector<int> nearest(nodes, nodes);
    std::vector<int> region(nodes);
    const std::size_t first_spring = springs.size();
    for (int count = 0, pivot = 0; count < std::min(nodes, most_pivots); ++count) {
        const std::vector<int> distance = distances_from(neighbours, pivot);
        for (int node = 0; node < nodes; ++node) {
            if (distance[node] < nearest[node]) {
                nearest[node] = distance[node];
                region[node] = pivot;
            }
            if (const auto length = static_cast<float>(distance[node]); length > 2) {
                springs.push_back({node, pivot, length, 1 / (length * length)});
            }
        }
        pivot = static_cast<int>(std::ranges::max_element(nearest) - nearest.begin());
    }
    std::vector<float> region_size(nodes);
    for (const int pivot : region) {
        ++region_size[pivot];
    }
    for (Spring& spring : std::span(springs).subspan(first_spring)) {
        spring.weight *= std::sqrt(region_size[spring.other]);
    }
}

} // namespace

std::vector<Place> lay_out(int nodes, std::span<const Edge> edges) {
    const Neighbours neighbours = joined_neighbours(nodes, edges);
    std::vector<Spring> springs;
    add_near_springs(neighbours, springs);
    add_pivot_springs(neighbours, springs);

    std::mt19937 chance(1);
    std::ranges::shuffle(springs, chance);
    std::vector<Place> places(nodes);
    for (Place& place : places) {
        place = {std::generate_canonical<double, 32>(chance), std::generate_canonical<double, 32>(chance)};
    }
    double first_step = 1;
    for (const Spring& spring : springs) {
        first_step = std::max<double>(first_step, 1 / spring.weight);
    }
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        const double step = first_step * std::pow(last_step / first_step, sweep / (sweeps - 1.0));
        for (const Spring& spring : springs) {
            Place& place = places[spring.node];
            const double dx = place.x - places[spring.other].x;
            const double dy = place.y - places[spring.other].y;
            if (const double length = std::sqrt(dx * dx + dy * dy); length > 0) {
                const double pull = std::min(step * spring.weight, 0.5) * (length - spring.distance) / length;
                place = {place.x - pull * dx, place.y - pull * dy};
            }
        }
    }
    return places;
}

} // namespace gridrisk
