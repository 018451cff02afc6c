#include "gridrisk/study/fleet/asset_elements.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/asset_columns.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace gridrisk {
namespace {

using ElementsByName = std::multimap<std::string, std::string>;

template <class Index, class Elements>
void add_names(const Elements& elements, ElementsByName& names) {
    for (int row = 0; const auto& element : elements) {
        names.emplace(folded(element.name), element_name(Index{row}));
        names.emplace(element_name(Index{row}), element_name(Index{row}));
        ++row;
    }
}

} // namespace

void find_elements(Fleet& fleet, const Network& network) {
    std::vector<Asset*> lacking;
    for (int index = 0; index < std::ssize(fleet.assets); ++index) {
        const auto covers = [&](const FailureMode& mode) {
            return std::ranges::binary_search(mode.assets, index);
        };
        if (Asset& asset = fleet.assets[index]; asset.element.empty() && !asset.is_off_network &&
                                                !fleet.is_retired(index) &&
                                                std::ranges::any_of(fleet.modes, covers)) {
            lacking.push_back(&asset);
        }
    }
    if (lacking.empty()) {
        return;
    }
    const ElementFinder finder(network);
    ElementsByName names;
    add_names<BranchIndex>(network.branches, names);
    add_names<GeneratorIndex>(network.generators, names);
    add_names<LinkIndex>(network.links, names);

    RowFaults faults;
    std::vector<std::string> unmatched;
    SourceLine first;
    for (Asset* asset : lacking) {
        if (asset->ends) {
            try {
                asset->element = element_name(branch_between(*asset->ends, finder, asset->where));
            } catch (const InputError& error) {
                faults.add(error);
            }
        } else if (names.count(folded(asset->name)) == 1) {
            asset->element = names.find(folded(asset->name))->second;
        } else {
            first = unmatched.empty() ? asset->where : first;
            unmatched.push_back(in_quotes(asset->name));
        }
    }
    if (!unmatched.empty() &&
        std::ranges::any_of(fleet.assets, [](const Asset& asset) { return !asset.element.empty(); })) {
        faults.add(
            {first, fmt::format("no element of the case is known for {}; expected one such as branch:3 in "
                                "column element, or from_bus and to_bus, or \"none\" for an asset whose "
                                "failure takes nothing out",
                                listed(unmatched, 20))});
    }
    faults.throw_if_any();
}

} // namespace gridrisk
