#include "gridrisk/grid/topology.hpp"

#include <algorithm>
#include <utility>

namespace gridrisk {

int DisjointSets::find(int member) {
    while (parent_[member] != member) {
        parent_[member] = parent_[parent_[member]];
        member = parent_[member];
    }
    return member;
}

bool DisjointSets::join(int first, int second) {
    first = find(first);
    second = find(second);
    parent_[std::max(first, second)] = std::min(first, second);
    return first != second;
}

Islands find_islands(const Network& network, std::span<const BranchIndex> without) {
    DisjointSets sets(network.buses.count());
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& branch = network.branches[index];
        if (branch.in_service && std::ranges::find(without, index) == without.end()) {
            sets.join(position(branch.from), position(branch.to));
        }
    }
    Islands islands;
    islands.of_bus.assign(network.buses.size(), Islands::none);
    for (const BusIndex bus : network.buses.indices()) {
        if (!network.buses[bus].in_service()) {
            continue;
        }
        const BusIndex first{sets.find(position(bus))};
        if (first == bus) {
            islands.of_bus[bus] = islands.count();
            islands.first_bus.push_back(bus);
            islands.bus_count.push_back(0);
        }
        islands.of_bus[bus] = islands.of_bus[first];
        ++islands.bus_count[islands.of_bus[bus]];
    }
    return islands;
}

// Tarjan (1974), with an explicit stack: a branch is a bridge when nothing below it in the depth-first tree
// has another way back up.
Bridges::Bridges(const Network& network) : cuts_(network.branches.size()) {
    PerBus<std::vector<BranchIndex>> incident(network.buses.size());
    for (const BranchIndex index : network.branches.indices()) {
        if (const Branch& branch = network.branches[index]; branch.in_service) {
            incident[branch.from].push_back(index);
            incident[branch.to].push_back(index);
        }
    }
    struct Visit {
        BusIndex bus;
        BranchIndex entered_by;
        std::size_t next;
    };
    PerBus<int> order(network.buses.size(), 0);
    PerBus<int> highest_reach(network.buses.size(), 0);
    std::vector<Visit> path;
    std::vector<BranchIndex> found;
    const auto enter = [&](BusIndex bus, BranchIndex by) {
        order_.push_back(bus);
        order[bus] = highest_reach[bus] = static_cast<int>(order_.size());
        path.push_back({bus, by, 0});
    };
    for (const BusIndex root : network.buses.indices()) {
        if (order[root] == 0) {
            enter(root, BranchIndex{-1});
        }
        while (!path.empty()) {
            const Visit visit = path.back();
            if (visit.next == incident[visit.bus].size()) {
                path.pop_back();
                if (!path.empty()) {
                    const BusIndex parent = path.back().bus;
                    highest_reach[parent] = std::min(highest_reach[parent], highest_reach[visit.bus]);
                    if (highest_reach[visit.bus] > order[parent]) {
                        cuts_[visit.entered_by].beyond = {order[visit.bus] - 1,
                                                          static_cast<int>(order_.size())};
                        found.push_back(visit.entered_by);
                    }
                }
                continue;
            }
            const BranchIndex index = incident[visit.bus][path.back().next++];
            const Branch& branch = network.branches[index];
            const BusIndex other = branch.from == visit.bus ? branch.to : branch.from;
            if (order[other] == 0) {
                enter(other, index);
            } else if (index != visit.entered_by) {
                highest_reach[visit.bus] = std::min(highest_reach[visit.bus], order[other]);
            }
        }
        for (const BranchIndex bridge : std::exchange(found, {})) {
            cuts_[bridge].island = {order[root] - 1, static_cast<int>(order_.size())};
        }
    }
}

// The search starts at the island's earliest bus, so on a tie the part beyond the bridge is de-energised.
Separation Bridges::separate(BranchIndex branch) const {
    const auto [beyond, island] = cuts_[branch];
    if (beyond.first == beyond.end) {
        return {{}, {branch}};
    }
    std::vector<BusIndex> dark;
    if (2 * (beyond.end - beyond.first) <= island.end - island.first) {
        dark.assign(order_.begin() + beyond.first, order_.begin() + beyond.end);
    } else {
        dark.assign(order_.begin() + island.first, order_.begin() + beyond.first);
        dark.insert(dark.end(), order_.begin() + beyond.end, order_.begin() + island.end);
    }
    std::ranges::sort(dark);
    return {dark, {}};
}

bool is_tied_without(const Network& network, BranchIndex branch, std::span<const BranchIndex> without) {
    const Branch& ends = network.branches[branch];
    if (ends.reactance_pu != 0) {
        return false;
    }
    DisjointSets tied(network.buses.count());
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& other = network.branches[index];
        if (other.in_service && other.reactance_pu == 0 &&
            std::ranges::find(without, index) == without.end()) {
            tied.join(position(other.from), position(other.to));
        }
    }
    return tied.find(position(ends.from)) == tied.find(position(ends.to));
}

Separation separate(const Network& network, const Islands& intact, std::span<const BranchIndex> opened) {
    const Islands parts = find_islands(network, opened);
    std::vector<int> survivor(intact.count(), Islands::none);
    for (int part = 0; part < parts.count(); ++part) {
        int& best = survivor[intact.of_bus[parts.first_bus[part]]];
        if (best == Islands::none || parts.bus_count[part] > parts.bus_count[best]) {
            best = part;
        }
    }
    Separation separation;
    for (const BusIndex bus : network.buses.indices()) {
        if (parts.of_bus[bus] != Islands::none && parts.of_bus[bus] != survivor[intact.of_bus[bus]]) {
            separation.de_energised_buses.push_back(bus);
        }
    }
    DisjointSets attached(parts.count());
    for (const BranchIndex index : opened) {
        const Branch& branch = network.branches[index];
        if (!attached.join(parts.of_bus[branch.from], parts.of_bus[branch.to])) {
            separation.loop_branches.push_back(index);
        }
    }
    return separation;
}

} // namespace gridrisk
