#pragma once

#include "gridrisk/core/error.hpp"
#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/network.hpp"

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace gridrisk {

/// A branch as a register names it.
struct BranchEnds {
    std::string from_bus; ///< Its number or its name.
    std::string to_bus;
    std::string circuit;
};

/// `branch:3`, `generator:7`, `link:1`: rows of the case, from 1.
std::string element_name(BranchIndex branch);
std::string element_name(GeneratorIndex generator);
std::string element_name(LinkIndex link);

/// The elements' names joined by `+`, branches first: one name for an outage, in whatever order it was
/// written.
std::string outage_name(const Outage& outage);

/// For messages: `branch:3 (Mill - Port, 230 kV)`, with the asset's id too once ids are in use. In a case
/// without names, it is `branch:3`.
std::string named_in_message(const Outage& outage, const Network& network);

/// What an asset's failure takes out.
struct AssetElement {
    std::string id;
    std::string element; ///< As its register writes it; empty if that is not known.
    SourceLine where;
};

using AssetReader = std::function<std::vector<AssetElement>(const Network& network)>;

/// Lets `parse_contingency` find names quickly, and the ids that `read_assets` gives. Nothing is built or
/// read until a name is asked for. Call it again after adding or renaming elements.
void index_names(Network& network, AssetReader read_assets = nullptr);

/// Whether some name has been looked for among the assets' ids.
bool uses_asset_ids(const Network& network);

/// The contingency written as one element, or several joined by `+`. An element is given as `branch:3`, by
/// its label, or by its asset's id, whatever the case and spacing; a branch also by its two buses. `kind`,
/// such as `branch`, decides between namesakes of different kinds.
///
/// Its name has the form `branch:3+generator:7`, in the order written, and its elements are sorted. They may
/// be out of service. Throws `InputError`, which lists the matches of a name that has several.
Contingency parse_contingency(std::string_view text, const Network& network, const SourceLine& where,
                              std::string_view kind = {});

/// Throws `InputError` if an element is out of service already.
void require_in_service(const Outage& outage, const Network& network, const SourceLine& where);

} // namespace gridrisk
