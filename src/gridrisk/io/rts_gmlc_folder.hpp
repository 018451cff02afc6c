#pragma once

#include "gridrisk/io/rts_gmlc.hpp"
#include "gridrisk/io/table.hpp"

#include <unordered_map>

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

/// The buses, by their ids in bus.csv.
class RtsBuses {
public:
    /// Returns whether the id is new.
    bool add(std::int64_t number, BusIndex bus) { return of_number_.emplace(number, bus).second; }
    /// The bus that a cell names.
    BusIndex read(const Table& table, int row, std::string_view column) const;

private:
    std::unordered_map<std::int64_t, BusIndex> of_number_;
};

/// For the columns that only the AC models use, which a folder may lack.
inline double rts_number_or(const Table& table, int row, std::string_view column, double otherwise) {
    return table.has(row, column) ? table.number(row, table.column(column)) : otherwise;
}

/// What the series and the reserves need to know of each generator.
struct RtsUnitKind {
    std::string category;
    bool follows_weather = false;
};

/// Adds gen.csv.
PerGenerator<RtsUnitKind> read_rts_units(const RtsFolder& folder, const RtsBuses& buses, RtsCase& result);

/// Adds the spinning reserves of reserves.csv, each with its constant requirement.
void read_rts_reserves(const RtsFolder& folder, const PerGenerator<RtsUnitKind>& kinds, RtsCase& result);

/// Adds the day-ahead series that timeseries_pointers.csv names.
void read_rts_series(const RtsFolder& folder, const PerGenerator<RtsUnitKind>& kinds, RtsCase& result);

} // namespace gridrisk
