#pragma once

#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/rts_gmlc/rts_gmlc.hpp"
#include "gridrisk/io/tables/table.hpp"

namespace gridrisk {

/// The tables of an RTS-GMLC folder. Paths count from SourceData, and match in any letter case.
class RtsFolder {
public:
    RtsFolder(std::filesystem::path root, FolderReader read, InputLog& log);

    bool has(std::string_view path) const { return find(source_ / path).has_value(); }
    /// The table must have `columns`, and may have any others.
    Table table(std::string_view path, const std::vector<std::string>& columns) const;
    InputLog& log() const { return *log_; }

private:
    std::optional<std::filesystem::path> find(const std::filesystem::path& from_root) const;

    std::filesystem::path root_;
    std::filesystem::path source_; ///< From the root.
    FolderReader read_;
    InputLog* log_;
};

/// The bus that a cell names by its id in bus.csv.
BusIndex read_rts_bus(const Table& table, int row, std::string_view column, const ElementFinder& buses);

/// What the series and the reserves need to know of each generator.
struct RtsUnitKind {
    std::string category;
    bool follows_weather = false;
};

/// Adds gen.csv.
PerGenerator<RtsUnitKind> read_rts_units(const RtsFolder& folder, const ElementFinder& buses,
                                         RtsCase& result);

/// Adds the spinning reserves of reserves.csv, each with its constant requirement.
void read_rts_reserves(const RtsFolder& folder, const PerGenerator<RtsUnitKind>& kinds, RtsCase& result);

/// Adds the day-ahead series that timeseries_pointers.csv names.
void read_rts_series(const RtsFolder& folder, const PerGenerator<RtsUnitKind>& kinds, RtsCase& result);

} // namespace gridrisk
