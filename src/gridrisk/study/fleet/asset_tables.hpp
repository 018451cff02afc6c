#pragma once

#include "gridrisk/health/fleet.hpp"
#include "gridrisk/io/tables/date_column.hpp"

#include <unordered_map>

namespace gridrisk {

/// A fleet's assets, found by name whatever its case and spacing.
class AssetList {
public:
    /// With no register, it grows by the names that records give.
    AssetList() = default;
    /// Reads a register. Throws `InputError`.
    AssetList(TextFile file, const DateStyle& dates, InputLog& log);

    std::vector<Asset>& assets() { return assets_; }
    /// Throws `InputError` if there is none.
    int find(std::string_view name, const SourceLine& where) const;
    /// The same if there is a register; else an unknown name is added.
    int find_or_add(std::string_view name, const SourceLine& where);

private:
    std::vector<Asset> assets_;
    std::unordered_map<std::string, int> places_;
    std::string register_file_;
};

constexpr const char* failure_event = "failure";

/// Reads `asset,date,event` rows, with a `mode` for failures, into the assets. Throws `InputError`.
void read_events(TextFile file, std::span<const FailureMode> modes, std::span<const MaintenanceTask> tasks,
                 const DateStyle& dates, AssetList& list, InputLog& log);

} // namespace gridrisk
