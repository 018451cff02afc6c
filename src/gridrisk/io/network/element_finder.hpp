#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <string_view>
#include <unordered_map>

namespace gridrisk {

/// In capitals, as PSS/E keeps its words and ids.
std::string in_capitals(std::string_view text);

/// An id without blanks at its ends, in capitals, and `1` if it is blank.
std::string psse_id(std::string_view text);

/// Finds elements as PSS/E names them: by bus numbers and an id. In a case without ids, parallel branches and
/// the units of a bus have the ids 1, 2, ... in the order of their rows.
class ElementFinder {
public:
    /// The network must outlive the finder.
    explicit ElementFinder(const Network& network);

    const Network& network() const { return network_; }
    std::optional<BusIndex> bus(std::int64_t number) const;
    /// By a name alone, or by one that ends in the base voltage: `MILL        230.00`.
    std::vector<BusIndex> buses_named(std::string_view name) const;
    /// By a number, or else by a name.
    std::vector<BusIndex> buses(std::string_view text) const;
    /// The same, but it throws `InputError` unless there is exactly one.
    BusIndex one_bus(std::string_view text, const SourceLine& where) const;
    /// Every element that touches a bus, in service or not.
    const Outage& at(BusIndex bus) const { return at_bus_[bus]; }

    /// The places in `Network::bus_devices` of a bus's loads and shunts.
    const std::vector<int>& devices_at(BusIndex bus) const { return devices_at_bus_[bus]; }

    /// In either direction, with any id.
    const std::vector<BranchIndex>& between(BusIndex one, BusIndex other) const;
    const std::string& id(BranchIndex branch) const { return circuits_[branch]; }
    const std::string& id(GeneratorIndex generator) const { return machines_[generator]; }

    /// Those of `elements` that have the id.
    template <class Index>
    std::vector<Index> with_id(const std::vector<Index>& elements, std::string_view wanted) const {
        std::vector<Index> found;
        for (const Index element : elements) {
            if (id(element) == wanted) {
                found.push_back(element);
            }
        }
        return found;
    }

private:
    const Network& network_;
    std::unordered_map<std::int64_t, BusIndex> bus_of_number_;
    std::unordered_map<std::int64_t, std::vector<BranchIndex>> corridors_;
    std::unordered_map<std::string, std::vector<BusIndex>> buses_of_name_;
    PerBus<Outage> at_bus_;
    PerBus<std::vector<int>> devices_at_bus_;
    PerBranch<std::string> circuits_;
    PerGenerator<std::string> machines_;
};

/// Throws `InputError` unless there is exactly one.
BranchIndex branch_between(const BranchEnds& ends, const ElementFinder& finder, const SourceLine& where);

} // namespace gridrisk
