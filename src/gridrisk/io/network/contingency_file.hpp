#pragma once

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/files/text_file.hpp"

#include <map>

namespace gridrisk {

/// An entry of a contingency file. Its elements are sorted, and may be out of service.
struct ListedOutage {
    std::string label;
    Outage outage;
    int line = 0;
    bool is_one_element = false; ///< Its branches are one transformer's windings, or one line's sections.
    double probability = 0;      ///< 0 if the file gives none.
    std::vector<int>
        devices{}; ///< The loads and shunts that it takes too, by place in `Network::bus_devices`.
};

struct ListedOutages {
    std::vector<ListedOutage> entries;
    /// For each entry that matches nothing or is no outage, its place and the cause.
    std::vector<std::string> unusable;
};

/// The buses of each subsystem, by its name in capitals.
using Subsystems = std::map<std::string, PerBus<bool>>;

/// Reads PSS/E's subsystem description. Throws `InputError`.
Subsystems read_psse_subsystems(const TextFile& file, const Network& network);

/// Reads PSS/E's contingency description. Throws `InputError` if its entries cannot be told apart.
ListedOutages read_psse_contingencies(const TextFile& file, const Network& network,
                                      const Subsystems& subsystems);

/// Reads one of MATPOWER's change tables, with an entry for each label. Throws `InputError`.
ListedOutages read_change_table(const TextFile& file, const Network& network);

/// Adds the elements of `more`, leaving `outage` unsorted.
inline void append_elements(Outage& outage, const Outage& more) {
    outage.branches.insert(outage.branches.end(), more.branches.begin(), more.branches.end());
    outage.generators.insert(outage.generators.end(), more.generators.begin(), more.generators.end());
    outage.links.insert(outage.links.end(), more.links.begin(), more.links.end());
}
/// Sorts the elements, and keeps each once.
inline void sort_elements(Outage& outage) {
    sort_unique(outage.branches);
    sort_unique(outage.generators);
    sort_unique(outage.links);
}

} // namespace gridrisk
