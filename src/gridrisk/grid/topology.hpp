#pragma once

#include "gridrisk/grid/network.hpp"

#include <numeric>
#include <span>
#include <vector>

namespace gridrisk {

/// Union-find in which a set is named by its smallest member.
class DisjointSets {
public:
    explicit DisjointSets(int count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

    int find(int member);
    /// Returns whether the two were apart.
    bool join(int first, int second);

private:
    std::vector<int> parent_;
};

/// The connected parts of a network, numbered in the order of their first bus.
struct Islands {
    static constexpr int none = -1;

    PerBus<int> of_bus; ///< `none` for a bus out of service.
    std::vector<BusIndex> first_bus;
    std::vector<int> bus_count;

    int count() const { return static_cast<int>(first_bus.size()); }
};

Islands find_islands(const Network& network, std::span<const BranchIndex> without = {});

/// What opening some branches does to the islands.
struct Separation {
    std::vector<BusIndex> de_energised_buses;
    /// The opened branches, less one for each de-energised part. Those left out attach the de-energised parts
    /// as a tree, so they carry nothing once these have no injections, and can be thought of as still closed.
    std::vector<BranchIndex> loop_branches;
};

/// Of each intact island, the part with the most buses survives; on a tie, the one with the earlier bus.
Separation separate(const Network& network, const Islands& intact, std::span<const BranchIndex> opened);

/// `separate` for single branches, in the time that it takes to list the de-energised buses.
class Bridges {
public:
    explicit Bridges(const Network& network);

    Separation separate(BranchIndex branch) const;

private:
    /// Places in the order of a depth-first search.
    struct Range {
        int first = 0;
        int end = 0;
    };
    struct Cut {
        Range beyond; ///< Empty for a branch that is no bridge.
        Range island;
    };

    std::vector<BusIndex> order_;
    PerBranch<Cut> cuts_;
};

/// Whether a branch has zero reactance, and ends that such branches join even without those given.
bool is_tied_without(const Network& network, BranchIndex branch, std::span<const BranchIndex> without);

} // namespace gridrisk
