#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/files/text_file.hpp"

#include <optional>

namespace gridrisk {

enum class AssetKind { line, transformer, breaker };

struct ListedAsset {
    std::string name;
    BranchIndex branch{};
    AssetKind kind = AssetKind::line;
    std::optional<std::int64_t> in_service = {}; ///< Seconds since 1970.
    std::optional<double> maintenance_cost = {};
    std::optional<double> replacement_cost = {};
};

/// One asset for each branch in service, with no date.
std::vector<ListedAsset> assets_of(const Network& network);

/// Reads a user's own list, whose rows name their branch by its element or by its buses. It leaves out those
/// that do not serve in `year`. Throws `InputError`.
std::vector<ListedAsset> read_asset_list(TextFile file, const Network& network, const std::string& date_order,
                                         int year, InputLog& log);

} // namespace gridrisk
