#include "gridrisk/grid/topology.hpp"

#include "gridrisk/core/random.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;

namespace {

Network graph(int buses, const std::vector<std::pair<int, int>>& ends) {
    Network network;
    network.buses.resize(buses);
    for (const auto& [from, to] : ends) {
        Branch& branch = network.branches.emplace_back();
        branch.from = BusIndex{from};
        branch.to = BusIndex{to};
    }
    return network;
}

} // namespace

TEST_CASE("the search for bridges finds what removing each branch does") {
    Random random(1);
    for (int trial = 0; trial < 200; ++trial) {
        const int buses = 2 + random.below(10);
        std::vector<std::pair<int, int>> ends(random.below(2 * buses));
        for (auto& pair : ends) {
            pair = {random.below(buses), random.below(buses)};
        }
        const Network network = graph(buses, ends);
        const Bridges bridges(network);
        for (const BranchIndex branch : network.branches.indices()) {
            const Separation removed = separate(network, find_islands(network), {&branch, 1});
            REQUIRE(bridges.separate(branch).de_energised_buses == removed.de_energised_buses);
            REQUIRE(bridges.separate(branch).loop_branches == removed.loop_branches);
        }
    }
}

TEST_CASE("the larger part survives a split, and on a tie the one with the earlier bus") {
    const Network chain = graph(4, {{0, 1}, {1, 2}, {2, 3}});
    const auto dark = [&](int branch) {
        return separate(chain, find_islands(chain), std::vector{BranchIndex{branch}}).de_energised_buses;
    };
    CHECK(dark(0) == std::vector{BusIndex{0}});
    CHECK(dark(1) == std::vector{BusIndex{2}, BusIndex{3}});
}

TEST_CASE("of two branches that together cut a bus off, one stays a loop branch") {
    const Network ring = graph(3, {{0, 1}, {1, 2}, {2, 0}});
    const Separation cut = separate(ring, find_islands(ring), std::vector{BranchIndex{0}, BranchIndex{1}});
    CHECK(cut.de_energised_buses == std::vector{BusIndex{1}});
    CHECK(cut.loop_branches == std::vector{BranchIndex{1}});
}
